use embedded_hal::digital::InputPin;
use embedded_hal::spi::{Operation, SpiDevice};
use hal_adapters::clock::VirtualClock;
use hal_adapters::pe0003::sim::{Recorder, SimChip};

struct Rig {
    clock: VirtualClock,
    chip: SimChip,
}

impl Rig {
    fn new(make: impl FnOnce(&VirtualClock) -> SimChip) -> Self {
        let clock = VirtualClock::new();
        Rig { chip: make(&clock), clock }
    }

    fn write(&mut self, transactions: &[&[u8]]) {
        for bytes in transactions {
            self.chip.write(bytes).unwrap();
        }
    }

    fn read(&mut self, address: u8, length: usize) -> Vec<u8> {
        let mut data = vec![0xEE; length];
        let operations = &mut [Operation::Write(&[address]), Operation::Read(&mut data)];
        self.chip.transaction(operations).unwrap();
        data
    }

    /// Follows the announced events until IRQN falls, and says how long that took.
    fn await_irq(&mut self) -> u64 {
        let start_us = self.clock.now_us();
        while self.chip.is_high().unwrap() {
            self.clock.advance_to(self.clock.next_event_us().expect("an announced event"));
        }
        self.clock.now_us() - start_us
    }

    #[track_caller]
    fn warns(&self, causes: &[&str]) {
        let warnings = self.chip.take_warnings();
        assert_eq!(warnings.len(), causes.len(), "{warnings:?}");
        for (warning, cause) in warnings.iter().zip(causes) {
            assert!(warning.to_string().contains(cause), "{warning}");
        }
    }

    /// A vocoder command, and its SVCACK.
    fn command(&mut self, bytes: &[u8]) -> u8 {
        self.write(&[bytes]);
        assert_eq!((self.await_irq(), self.read(0x40, 2)[0] & 0x80), (1000, 0x80));
        self.read(0x2E, 1)[0]
    }
}

#[test]
fn a_register_holds_the_last_item_written() {
    let width_of = |address| if address == 9 { 1 } else { 2 };
    let mut rig = Rig::new(|clock| SimChip::registers(clock).with_widths(width_of));
    rig.write(&[&[8, 1, 2, 3, 4], &[9, 5, 6], &[9]]);
    assert_eq!(
        [rig.read(8, 4), rig.read(9, 2), rig.read(10, 2)],
        [&[3, 4, 3, 4][..], &[6, 6], &[0, 0]]
    );
    rig.warns(&[]);
}

#[test]
fn a_device_file_scripts_reads_and_interrupts() {
    let file = "irq_at_ms = [20, 0.5]\nirq_clear = 0x40\n[reads]\n“0xB5”\u{A0}= [1, -2, 0x300]\n7 = [0x1FF]";
    let mut rig = Rig::new(|clock| SimChip::scripted(clock, file).unwrap());
    assert_eq!(rig.read(0xB5, 8), [0, 1, 0xFF, 0xFE, 3, 0, 3, 0]);
    assert_eq!(rig.await_irq(), 500);
    assert_eq!((rig.read(7, 1), rig.await_irq()), (vec![0xFF], 0));
    rig.read(0x40, 2);
    rig.clock.advance_us(60_000);
    assert_eq!(rig.chip.interrupting_since_us(), Some(20_000));
    rig.warns(&["cut to the one byte"]);
}

#[test]
fn a_mistake_in_a_device_file_is_named_with_its_line() {
    for (file, wanted) in [
        ("\nirq_at = [1]", "line 2: unknown field `irq_at`"),
        ("irq_at_ms = [\n-1]", "line 2: -1 is no time"),
        ("irq_clear = 256", "line 1: an address is from 0"),
        ("[reads]\nB5 = [1]", "line 2: `B5` is no address"),
        ("[reads]\nirq_at_ms = [1]", "line 2: `irq_at_ms` must stand above"),
        ("[reads]\n1 = []", "line 2: `1` has no items"),
        ("[reads]\n1 = [\n\n65536]", "line 4: 65536 does not fit"),
        ("[reads]\n0x10 = [1]\n16 = [2]", "line 3: address 0x10 is listed twice"),
    ] {
        let error = SimChip::scripted(&VirtualClock::new(), file).unwrap_err().to_string();
        assert!(error.starts_with(wanted), "{error}");
    }
}

#[test]
fn a_decimal_comma_in_a_device_file_is_named() {
    let read = |times| SimChip::scripted(&VirtualClock::new(), &format!("irq_at_ms = {times}"));
    for times in ["[2,5, 20]", "[1, 0,5]", "[2,5; 20]", "[0,05]", "2,5"] {
        assert!(read(times).unwrap_err().message().contains("decimal comma"), "{times}");
    }
    for times in ["[2,5]", "[1,2,3, 4]", "[1,2,\n3,4]", "[1.5,2, 3]"] {
        assert!(read(times).is_ok(), "{times}");
    }
}

#[test]
fn the_vocoder_paces_and_sizes_its_packets() {
    for (vcfg, bytes, first_ms, period_ms) in
        [(0x37, 27, 80, 60), (0x30, 36, 100, 80), (0x07, 18, 80, 60), (0x01, 6, 40, 20)]
    {
        let mut rig = Rig::new(SimChip::cmx618);
        rig.command(&[0x01]);
        rig.write(&[&[0x1D, 0, 5], &[0x09, 3], &[0x1F, 0x80, 0x01]]);
        assert_eq!([rig.command(&[0x07, vcfg]), rig.command(&[0x11, 0, 2])], [1, 1]);
        assert_eq!(rig.read(0x2C, 1), [vcfg]);
        let mut stream = Vec::new();
        for packet in 0..50 {
            assert_eq!(rig.await_irq(), if packet == 0 { first_ms - 1 } else { period_ms } * 1000);
            assert_eq!([rig.read(0x40, 2), rig.read(0x40, 2)], [[0, 1], [0, 0]]);
            stream.extend([rig.read(0x30, 1), rig.read(0x30, bytes - 1)].concat());
        }
        assert!(stream.iter().enumerate().all(|(count, &byte)| byte == count as u8));
        rig.warns(&[]);
        assert_eq!(rig.read(0x30, 1), [0]);
        rig.warns(&["ENCFRAME is empty"]);
    }
}

#[test]
fn the_vocoder_refuses_or_warns_of_a_bad_start() {
    let mut rig = Rig::new(SimChip::cmx618);
    assert_eq!([rig.command(&[0x07, 0x0C]), rig.command(&[0x11, 0, 2])], [0, 0]);
    rig.warns(&["is no rate", "no valid VCFG"]);
    assert_eq!([rig.command(&[0x07, 0x37]), rig.command(&[0x11, 0, 2])], [1, 1]);
    rig.warns(&["CLOCK", "POWERSAVE"]);
    rig.clock.advance_us(150_000);
    assert!(rig.chip.is_high().unwrap(), "VDA is masked");
    rig.warns(&["before the last one was read"]);
}

#[test]
fn the_vocoder_asks_for_packets_and_signals_a_service() {
    let mut rig = Rig::new(SimChip::cmx618);
    rig.write(&[&[0x1D, 0, 5], &[0x09, 3], &[0x10, 1, 2], &[0x07, 0x37], &[0x11, 0, 1]]);
    rig.warns(&["decoder is off"]);
    rig.write(&[&[0x1F, 0x41, 0x00]]);
    assert_eq!((rig.await_irq(), rig.read(0x40, 2)), (1000, vec![0x81, 0]));
    rig.write(&[&[0x10, 1, 2], &[0x0A, 0]]);
    assert_eq!((rig.await_irq(), rig.read(0x40, 2)), (1000, vec![0x40, 0]));
    assert_eq!((rig.await_irq(), rig.read(0x40, 2)), (59_000, vec![0x01, 0]));
    rig.warns(&[]);
}

#[test]
fn a_wrong_width_direction_or_address_warns_once() {
    let mut rig = Rig::new(|clock| SimChip::cmx618(clock).with_widths(|_| 2));
    for _ in 0..2 {
        rig.write(&[&[0x05, 0, 1], &[0x1F, 0], &[0x40, 0, 0], &[0x77]]);
        assert_eq!([rig.read(0x07, 1), rig.read(0x30, 2)].concat(), [0; 3]);
    }
    rig.warns(&[
        "AIG ($05) takes 1 data byte, not 2",
        "IRQENAB ($1F) takes 2 data bytes, not 1",
        "STATUS ($40) is read-only",
        "$77: the simulated chip has no such register",
        "VCFG ($07) is write-only",
        "ENCFRAME ($30) takes 1 data byte, not 2",
        "ENCFRAME is empty",
    ]);
}

#[test]
fn the_modem_loops_back_and_keeps_its_flags() {
    let mut rig = Rig::new(SimChip::cmx865a);
    rig.write(&[&[0xE0, 0x09, 0x41], &[0xE1, 0x30, 0], &[0xE2, 0x30, 0]]);
    assert_eq!(rig.read(0xE6, 2), [0x30, 0]);
    rig.write(&[&[0xE3, 0x5A]]);
    assert_eq!(rig.read(0xE6, 2), [0x20, 0]);
    assert_eq!(rig.await_irq(), 833 + 8333);
    assert_eq!([rig.read(0xE6, 2), rig.read(0xE6, 2)], [[0xB8, 0x40], [0x38, 0x40]]);
    rig.write(&[&[0xE3, 0xC3]]);
    assert_eq!(rig.await_irq(), 833 + 8333);
    assert_eq!(rig.read(0xE6, 2), [0xB8, 0x60], "overflow");
    assert_eq!([rig.read(0xE5, 1), rig.read(0xE6, 2)].concat(), [0xC3, 0x38, 0]);
    rig.write(&[&[0xE0, 0x01, 0x50], &[0xE8, 0x80, 0]]);
    assert_eq!((rig.read(0xE6, 2), rig.await_irq()), (vec![0x18, 0], 150));
    rig.write(&[&[0x01]]);
    assert_eq!(rig.read(0xE6, 2), [0, 0]);
    rig.warns(&[]);
}

#[test]
fn the_modem_says_why_nothing_arrives() {
    let mut rig = Rig::new(SimChip::cmx865a);
    rig.write(&[&[0xE0, 0, 0x80], &[0xE1, 0x30, 0], &[0xE0, 0, 0], &[0xE3, 1], &[0xE3, 2]]);
    rig.write(&[&[0xE1, 0x30, 0], &[0xE0, 0x09, 0]]);
    rig.clock.advance_us(20_000);
    rig.warns(&["holds the reset", "powers the chip up", "overwritten", "Rx mode"]);
}

#[test]
fn the_receiver_reads_back_at_other_addresses() {
    let mut rig = Rig::new(SimChip::cmx994);
    let pairs = (0x11..=0x17).zip(0xE1..).chain((0x20..=0x25).zip(0xD0..));
    pairs.clone().for_each(|(address, _)| rig.write(&[&[address, !address]]));
    pairs.for_each(|(address, back)| assert_eq!(rig.read(back, 1), [!address]));
    rig.write(&[&[0x17, 1, 2]]);
    assert_eq!(rig.read(0xE7, 2), [1, 2]);
    rig.write(&[&[0x10]]);
    assert_eq!(rig.read(0xE1, 1), [0]);
    rig.warns(&[]);
}

#[test]
fn the_recorder_understands_every_style_of_driver() {
    let clock = VirtualClock::new();
    let mut bus = Recorder::new(SimChip::registers(&clock), &clock);
    bus.write(&[0x01]).unwrap();
    bus.transfer_in_place(&mut [0x1F, 0x80, 0x01]).unwrap();
    bus.transaction(&mut [Operation::DelayNs(5000)]).unwrap();
    bus.transfer(&mut [0; 3], &[0x1F]).unwrap();
    bus.transaction(&mut [Operation::Write(&[0x1F]), Operation::Read(&mut [])]).unwrap();
    let lines: Vec<_> = bus.take().iter().map(|it| format!("{} {it}", it.time_us)).collect();
    assert_eq!(lines, ["0 W 01", "0 W 1F 8001", "5 R 1F 8001", "5 R 1F"]);
}
