use std::cell::{Cell, RefCell};
use std::rc::Rc;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, InputPin, OutputPin};
use embedded_hal::spi::{self, Operation, SpiBus, SpiDevice};
use embedded_hal_bus::spi::RefCellDevice;
use hal_adapters::clock::VirtualClock;
use hal_adapters::pe0003::{BitBangCbus, CbusError, SpiCbus, Timing};
use hal_adapters::shared::Shared;

/// From the data sheets, in ns: clock period, CSN low to first clock, last clock to CSN high,
/// between bytes, and CSN high.
const TABLE: [(Timing, [u64; 5]); 3] = [
    (Timing::STANDARD, [200, 100, 100, 200, 1000]),
    (Timing::FAST, [100, 100, 100, 100, 1000]),
    (Timing::SLOW, [2000, 2000, 4000, 4000, 2000]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Signal {
    Csn,
    Sclk,
    Cdata,
}

/// A logic analyser on the four lines, and a chip that answers with the bits of `0xA5`.
#[derive(Clone, Default)]
struct Probe {
    clock: VirtualClock,
    edges: Rc<RefCell<Vec<(u64, Signal, bool)>>>,
    is_broken: Rc<Cell<bool>>,
}

impl Probe {
    fn level(&self, wanted: Signal, time_ns: u64) -> Option<bool> {
        let edges = self.edges.borrow();
        edges.iter().rfind(|edge| edge.1 == wanted && edge.0 <= time_ns).map(|edge| edge.2)
    }

    fn set(&self, signal: Signal, level: bool) {
        let previous = self.level(signal, u64::MAX).unwrap_or(false);
        if previous != level {
            self.edges.borrow_mut().push((self.clock.now_ns(), signal, level));
        }
    }

    fn times(&self, signal: Signal, level: bool) -> Vec<u64> {
        let edges = self.edges.borrow();
        edges.iter().filter(|edge| (edge.1, edge.2) == (signal, level)).map(|edge| edge.0).collect()
    }

    fn pin(&self, signal: Signal) -> Pin {
        Pin(self.clone(), signal)
    }

    fn bit_bang(&self, timing: Timing) -> BitBangCbus<Pin, Pin, Pin, Probe, VirtualClock> {
        let [csn, sclk, cdata] = [Signal::Csn, Signal::Sclk, Signal::Cdata].map(|it| self.pin(it));
        BitBangCbus::new(csn, sclk, cdata, self.clone(), self.clock.clone(), timing).unwrap()
    }

    fn spi(&self, timing: Timing) -> SpiCbus<Peripheral, Pin, VirtualClock> {
        let bus = Peripheral { probe: self.clone(), timing, queued: Vec::new() };
        SpiCbus::new(bus, self.pin(Signal::Csn), self.clock.clone(), timing).unwrap()
    }

    /// Checks each transaction against a column of the table, and returns the bytes it sent.
    fn decode(&self, [period, setup, hold, byte_gap, idle]: [u64; 5]) -> Vec<Vec<u8>> {
        let (releases, selects) = (self.times(Signal::Csn, true), self.times(Signal::Csn, false));
        assert_eq!(releases.len(), selects.len() + 1);
        let transaction = |(&select, around): (&u64, &[u64])| {
            let [rises, falls] = [true, false].map(|level| {
                let mut times = self.times(Signal::Sclk, level);
                times.retain(|time| (select..=around[1]).contains(time));
                times
            });
            assert!(select - around[0] >= idle);
            assert!(rises[0] - select >= setup);
            assert!(around[1] - falls.last().unwrap() >= hold);
            for bit in 1..rises.len() {
                assert!(rises[bit] - rises[bit - 1] >= period);
                assert!(falls[bit] - rises[bit] >= period / 2);
                let low = if bit % 8 == 0 { byte_gap } else { period / 2 };
                assert!(rises[bit] - falls[bit - 1] >= low);
            }
            let sample = |byte: u8, &rise: &u64| {
                let level = self.level(Signal::Cdata, rise);
                assert_eq!(self.level(Signal::Cdata, rise - period / 2), level, "data set-up");
                byte << 1 | u8::from(level == Some(true))
            };
            rises.chunks(8).map(|bits| bits.iter().fold(0, sample)).collect()
        };
        selects.iter().zip(releases.windows(2)).map(transaction).collect()
    }
}

struct Pin(Probe, Signal);

impl digital::ErrorType for Pin {
    type Error = digital::ErrorKind;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Self::Error> {
        self.0.set(self.1, false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Self::Error> {
        self.0.set(self.1, true);
        Ok(())
    }
}

impl digital::ErrorType for Probe {
    type Error = digital::ErrorKind;
}

impl InputPin for Probe {
    fn is_high(&mut self) -> Result<bool, Self::Error> {
        assert_eq!(self.level(Signal::Sclk, u64::MAX), Some(true), "RDATA is valid while high");
        let bit = (self.times(Signal::Sclk, true).len() - 1) % 8;
        if self.is_broken.get() {
            Err(digital::ErrorKind::Other)
        } else {
            Ok(0xA5 << bit & 0x80 != 0)
        }
    }

    fn is_low(&mut self) -> Result<bool, Self::Error> {
        self.is_high().map(|high| !high)
    }
}

/// An SPI peripheral that, as `SpiBus` allows, is still sending when a call returns.
struct Peripheral {
    probe: Probe,
    timing: Timing,
    queued: Vec<u8>,
}

impl spi::ErrorType for Peripheral {
    type Error = spi::ErrorKind;
}

impl SpiBus for Peripheral {
    fn read(&mut self, words: &mut [u8]) -> Result<(), Self::Error> {
        // What a plain read sends is the peripheral's choice.
        self.transfer(words, &vec![0xFF; words.len()])
    }

    fn write(&mut self, words: &[u8]) -> Result<(), Self::Error> {
        self.transfer(&mut [], words)
    }

    fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Self::Error> {
        self.queued.extend(write);
        read.fill(0xA5);
        if self.probe.is_broken.get() { Err(spi::ErrorKind::Overrun) } else { Ok(()) }
    }

    fn transfer_in_place(&mut self, words: &mut [u8]) -> Result<(), Self::Error> {
        let sent = words.to_vec();
        self.transfer(words, &sent)
    }

    fn flush(&mut self) -> Result<(), Self::Error> {
        for bit in self.queued.drain(..).flat_map(|byte| (0..8).map(move |bit| byte << bit >> 7)) {
            self.probe.set(Signal::Cdata, bit == 1);
            for level in [true, false] {
                self.probe.clock.delay_ns(self.timing.clock_period_ns / 2);
                self.probe.set(Signal::Sclk, level);
            }
        }
        Ok(())
    }
}

fn exercise(probe: &Probe, mut cbus: impl SpiDevice, minimums: [u64; 5]) {
    let (mut read, mut longer, mut in_place) = ([0xEE; 2], [0; 3], [0x2E, 0x11]);
    cbus.write(&[0x01]).unwrap();
    cbus.transaction(&mut [Operation::Write(&[0x1F]), Operation::Write(&[0x80, 0x01])]).unwrap();
    cbus.transaction(&mut [Operation::Write(&[0x40]), Operation::Read(&mut read)]).unwrap();
    cbus.transfer(&mut longer, &[0x30]).unwrap();
    cbus.transfer_in_place(&mut in_place).unwrap();
    let sent: [&[u8]; 5] = [&[1], &[0x1F, 0x80, 1], &[0x40, 0, 0], &[0x30, 0, 0], &[0x2E, 0x11]];
    assert_eq!(probe.decode(minimums), sent);
    assert_eq!((read, longer, in_place), ([0xA5; 2], [0xA5; 3], [0xA5; 2]));
}

#[test]
fn the_bit_banged_waveform_keeps_the_timing_table() {
    for (timing, minimums) in TABLE {
        let probe = Probe::default();
        exercise(&probe, probe.bit_bang(timing), minimums);
    }
}

#[test]
fn an_spi_peripheral_keeps_the_timing_table() {
    for (timing, minimums) in TABLE {
        let probe = Probe::default();
        exercise(&probe, probe.spi(timing), minimums);
    }
}

#[test]
fn chip_select_is_released_after_an_error_of_the_peripheral() {
    let probe = Probe::default();
    let mut cbus = probe.spi(Timing::STANDARD);
    probe.is_broken.set(true);
    assert_eq!(cbus.write(&[1, 2]), Err(CbusError::Bus(spi::ErrorKind::Overrun)));
    probe.is_broken.set(false);
    cbus.write(&[3]).unwrap();
    assert_eq!(probe.decode(TABLE[0].1), [[1], [3]]);
}

#[test]
fn chip_select_is_released_after_an_error_of_a_pin() {
    let probe = Probe::default();
    let mut cbus = probe.bit_bang(Timing::STANDARD);
    probe.is_broken.set(true);
    assert_eq!(cbus.write(&[1]), Err(CbusError::Bus(digital::ErrorKind::Other)));
    assert_eq!(probe.level(Signal::Csn, u64::MAX), Some(true));
    probe.is_broken.set(false);
    cbus.write(&[3]).unwrap();
    assert_eq!(probe.times(Signal::Sclk, true).len(), 1 + 8, "the next byte has all its clocks");
}

#[test]
fn a_bus_that_is_shared_with_another_driver_keeps_the_gaps() {
    for (timing, column) in TABLE {
        let (probe, other) = (Probe::default(), Probe::default());
        let bus = RefCell::new(Peripheral { probe: probe.clone(), timing, queued: Vec::new() });
        let (csn, delay) = (probe.pin(Signal::Csn), probe.clock.clone());
        let mut cbus = SpiCbus::new(Shared(&bus), csn, delay.clone(), timing).unwrap();
        let mut flash = RefCellDevice::new(&bus, other.pin(Signal::Csn), delay).unwrap();
        cbus.write(&[0x11, 0x8F]).unwrap();
        flash.transfer_in_place(&mut [0x9F]).unwrap();
        probe.clock.advance_us(1);
        cbus.write(&[0x12, 0x24]).unwrap();
        assert_eq!(probe.decode(column), [[0x11, 0x8F], [0x12, 0x24]]);
    }
}
