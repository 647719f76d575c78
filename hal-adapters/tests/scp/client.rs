use std::cell::Cell;

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, Operation};
use hal_adapters::scp::{ObjectKind, RamEeprom};
use scp::Node;
use scp::client::{Error, Progress, Space};
use scp::command::{Addressing, Bank, BitField};
use scp::hal::{Absent, Target};

use crate::link::{Chip, Noise, client, client_of, noisy_client_of};

fn random_bytes(seed: u64, len: usize) -> Vec<u8> {
    let mut noise = Noise::new(!seed, 0);
    (0..len).map(|_| noise.random() as u8).collect()
}

#[test]
fn reads_and_writes_of_any_length() {
    let mut chip = Chip::new(0);
    let mut client = client_of(&mut chip);
    client.stop().unwrap();
    for space in [Space::Ram(Bank::One), Space::Eeprom, Space::PROGRAM] {
        for (address, len) in [(0, 0), (127, 1), (61, 8), (3, 100)] {
            let (written, mut read) = (random_bytes(len as u64, len), vec![0; len]);
            client.write(space, address, &written).unwrap();
            client.read(space, address, &mut read).unwrap();
            assert_eq!(read, written, "{space:?} at {address}");
        }
    }
}

#[test]
fn properties_words_and_bit_fields() {
    let mut chip = Chip::new(0);
    chip.board.target.add_object(10, ObjectKind::Int).unwrap();
    let mut client = client_of(&mut chip);
    client.set(10, -2).unwrap();
    assert_eq!(client.read_word(Space::Ram(Bank::Zero), 11), Ok(0xFFFE));
    client.write_word(Space::Ram(Bank::Zero), 11, 0x1234).unwrap();
    client.write(Space::Bits(Bank::Zero, BitField::new(4, 4).unwrap()), 12, &[2]).unwrap();
    assert_eq!(client.get(10), Ok(0x2234.into()));
}

#[test]
fn nothing_wraps_round_the_end_of_a_memory() {
    let mut client = client(|_, _| panic!("nothing is sent"));
    assert_eq!(
        client.write(Space::Ram(Bank::Two), 127, &[0; 2]),
        Err(Error::OutOfRange { last: 127 })
    );
    assert_eq!(client.read(Space::Eeprom, 256, &mut [0]), Err(Error::OutOfRange { last: 255 }));
    assert_eq!(client.upload(65535, &[0; 2], |_| {}), Err(Error::OutOfRange { last: 65535 }));
}

#[test]
fn three_nodes_share_a_line_and_only_the_addressed_one_answers() {
    let mut chips = [1, 2, 3].map(Chip::new);
    let sent = [const { Cell::new(0) }; 3];
    let mut client = client(|byte, back| {
        for (chip, sent) in chips.iter_mut().zip(&sent) {
            chip.take(byte, |byte| {
                sent.update(|count| count + 1);
                back.push_back(byte);
            });
        }
    });
    for number in [2, 3, 1, 2, 4] {
        client.set_node(Node::new(number).unwrap());
        let result = client.set(126, u32::from(number) * 10);
        assert_eq!(result, if number == 4 { Err(Error::Silence) } else { Ok(()) });
        let answered = sent.each_ref().map(|sent| sent.take() > 0);
        assert_eq!(answered, [1, 2, 3].map(|node| node == number));
    }
    let values = chips.map(|mut chip| chip.board.target.property(126).unwrap().bits());
    assert_eq!(values, [10, 20, 30]);
}

#[test]
fn each_kind_of_failure_is_told_apart() {
    assert_eq!(client(|_, _| {}).ping(), Err(Error::Silence));
    assert_eq!(client(|byte, back| back.push_back(byte)).ping(), Err(Error::Echo));
    assert_eq!(client(|byte, back| back.push_back(!byte)).ping(), Err(Error::Garbage));
    assert_eq!(client(|_, back| back.extend([b'v'; 5000])).ping(), Err(Error::Garbage));

    let mut chip = Chip::new(0);
    let mut client = client_of(&mut chip);
    assert_eq!(client.get(50), Err(Error::Refused));
    assert_eq!(client.read(Space::PROGRAM, 0, &mut [0]), Err(Error::Refused));
    client.stop().unwrap();
    assert_eq!(
        client.write(Space::I2c(85, Addressing::OneByte), 0, &[0]),
        Err(Error::NoAcknowledge)
    );
    assert_eq!(client_of(&mut Chip::with_bus(0, |_| Absent)).stop(), Err(Error::NoAcknowledge));
}

#[test]
fn a_backlog_of_80_kib_is_given_up_on_and_costs_only_that_call() {
    for (backlog, first) in [(79 << 10, Ok(())), (80 << 10, Err(Error::Garbage))] {
        let (mut chip, mut stale) = (Chip::new(0), std::iter::repeat_n(b'v', backlog));
        let mut client = client(|byte, back| {
            back.extend(&mut stale);
            chip.take(byte, |byte| back.push_back(byte));
        });
        assert_eq!((client.ping(), client.ping()), (first, Ok(())));
    }
}

#[test]
fn the_greeting_reads_past_chatter_and_a_half_sent_escape() {
    let mut chip = Chip::new(4);
    chip.ask(r"\0123\");
    let mut chatter = Some(*b"valve 1 qr*!");
    let mut client = client(|byte, back| {
        back.extend(chatter.take().into_iter().flatten());
        chip.take(byte, |byte| back.push_back(byte));
    });
    assert_eq!(client.version().unwrap().to_string(), concat!("4", env!("CARGO_PKG_VERSION")));
}

#[test]
fn a_step_whose_reply_is_lost_is_not_sent_again() {
    let (mut chip, mut steps) = (Chip::new(0), 0);
    let mut client = client(|byte, back| {
        steps += u32::from(byte == b'P');
        chip.take(byte, |reply| back.extend((reply != b'p').then_some(reply)));
    });
    assert_eq!(client.step(), Err(Error::Unconfirmed));
    assert_eq!(steps, 1);
}

#[test]
fn program_control_sets_the_devices_modes() {
    let mut chip = Chip::new(0);
    let modes = |chip: &Chip| {
        (chip.device.is_stopped(), chip.device.is_paused(), chip.device.is_in_control_mode())
    };
    let mut client = client_of(&mut chip);
    assert_eq!(
        [client.stop(), client.stop(), client.step(), client.call(16), client.leave()],
        [Ok(()); 5]
    );
    drop(client);
    assert_eq!(modes(&chip), (true, true, false));
    let mut client = client_of(&mut chip);
    assert_eq!([client.start(), client.resume()], [Ok(()); 2]);
    drop(client);
    assert_eq!(modes(&chip), (false, false, true));
    client_of(&mut chip).reset_and_stop().unwrap();
    assert_eq!(modes(&chip), (true, false, true));
    client_of(&mut chip).reset().unwrap();
    assert_eq!(modes(&chip), (false, false, false));
}

#[test]
fn an_upload_writes_each_block_once_and_reports_its_progress() {
    let (mut chip, bytes, mut reports) = (Chip::new(0), random_bytes(1, 13), Vec::new());
    client_of(&mut chip).upload(60, &bytes, |progress| reports.push(progress)).unwrap();
    let counts = [4, 12, 13];
    assert_eq!(reports, [counts.map(Progress::Written), counts.map(Progress::Verified)].concat());
    assert_eq!((&chip.board.i2c.bytes()[60..73], chip.board.i2c.writes()), (&*bytes, 3));
}

/// Acknowledges everything and stores nothing.
struct WriteProtected;

impl ErrorType for WriteProtected {
    type Error = ErrorKind;
}

impl I2c for WriteProtected {
    fn transaction(&mut self, _: u8, operations: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        if let [.., Operation::Read(bytes)] = operations {
            bytes.fill(0xFF);
        }
        Ok(())
    }
}

#[test]
fn an_eeprom_that_does_not_keep_the_bytes_fails_the_upload() {
    let mut protected = Chip::with_bus(0, |_| WriteProtected);
    let result = client_of(&mut protected).upload(0, &[0xFF, 0xFF, 1], |_| {});
    assert_eq!(result, Err(Error::Mismatch { address: 2 }));

    let mut small = Chip::with_bus(0, |_| RamEeprom::new([0xFF; 64]));
    let result = client_of(&mut small).upload(0, &random_bytes(2, 72), |_| {});
    assert_eq!(result, Err(Error::Mismatch { address: 0 }));
}

#[test]
fn a_hundred_uploads_over_a_line_that_damages_one_byte_in_a_hundred() {
    let upload = |seed| {
        let (mut chip, mut noise) = (Chip::new(0), Noise::new(seed, 10));
        let bytes = random_bytes(seed, 4096);
        let result = noisy_client_of(&mut chip, &mut noise).upload(0, &bytes, |_| {});
        if result.is_ok() {
            assert!(chip.board.i2c.bytes()[..4096] == bytes, "seed {seed} reports success wrongly");
            assert!(noise.hits > 300);
        }
        result.is_ok()
    };
    let successes: usize = std::thread::scope(|scope| {
        let quarters = [0..25, 25..50, 50..75, 75..100]
            .map(|seeds| scope.spawn(|| seeds.filter(|&seed| upload(seed)).count()));
        quarters.into_iter().map(|quarter| quarter.join().unwrap()).sum()
    });
    println!("{successes} of 100 succeeded");
    assert!(successes >= 95);
}

#[test]
fn no_damaged_digit_is_read_over_a_noisy_line() {
    let (mut chip, bytes) = (Chip::new(0), random_bytes(3, 1024));
    client_of(&mut chip).upload(0, &bytes, |_| {}).unwrap();
    let (mut noise, mut read) = (Noise::new(3, 10), [0; 1024]);
    let mut client = noisy_client_of(&mut chip, &mut noise);
    client.download(0, &mut read, |_| {}).unwrap();
    assert_eq!(read[..], bytes);
    for value in 0..=255 {
        client.set(126, value).unwrap();
        assert_eq!(client.get(126), Ok(value.into()));
    }
}
