use ae_vm::onewire::Id;
use ae_vm::registers::{ALARM, EALARMC, LATCH, UALARM, UALARM_EN};

use crate::bus::{Bus, ID};

const ROM: [u8; 8] = [0xFC, 0, 0, 0, 0, 0, 3, 0xA3];

/// One time slot on a wire that several chips share.
fn slot(chips: &mut [Bus], bit: bool) -> bool {
    let level = bit && chips.iter().all(|chip| chip.slave.level());
    for Bus { slave, vm, board } in chips {
        slave.sample(level, vm, board).unwrap();
    }
    level
}

/// One pass of a search, which takes `choice` wherever the chips differ.
fn search(chips: &mut [Bus], command: u8, choice: bool) -> Option<[u8; 8]> {
    for chip in &mut *chips {
        chip.begin(&[command]);
    }
    let mut rom = 0_u64;
    for index in 0..64 {
        let bit = match (slot(chips, true), slot(chips, true)) {
            (true, true) => return None,
            (false, false) => choice,
            (bit, _) => bit,
        };
        rom |= u64::from(slot(chips, bit)) << index;
    }
    Some(rom.to_le_bytes())
}

#[test]
fn an_id_is_written_as_owfs_writes_it() {
    assert_eq!((ID.bytes(), ID.to_string().as_str()), (&ROM, "FC.000000000003"));
    assert_eq!("fc.0123456789aB".parse(), Ok(Id::new([0x01, 0x23, 0x45, 0x67, 0x89, 0xAB])));
    for bad in ["", "28.000000000003", "FC.00000000003", "FC.+00000000003", "FCé00000000003"] {
        assert!(bad.parse::<Id>().is_err(), "{bad}");
    }
}

#[test]
fn it_is_silent_until_the_first_reset() {
    assert_eq!(Bus::new(ID).send(&[0x33, 0xFF]), [0x33, 0xFF]);
}

#[test]
fn read_rom_gives_the_rom_and_selects() {
    let mut bus = Bus::new(ID);
    bus.begin(&[0x33]);
    assert_eq!(bus.send(&[0xFF; 8]), ROM);
    assert!(bus.answers());
}

#[test]
fn every_bit_of_a_match_counts() {
    let mut bus = Bus::new(ID);
    for wrong in 0..=64 {
        let rom = u64::from_le_bytes(ROM) ^ 1_u64.unbounded_shl(wrong);
        bus.begin(&[&[0x55], &rom.to_le_bytes()[..]].concat());
        assert_eq!(bus.answers(), wrong == 64);
    }
}

#[test]
fn resume_selects_the_chip_that_was_chosen_last() {
    let mut bus = Bus::new(ID);
    let ours = [&[0x55], &ROM[..]].concat();
    let steps: [(&[u8], bool); 7] = [
        (&[], false),
        (&ours, true),
        (&[0xA5], true),
        (&[0x55, 0x28], false),
        (&ours, true),
        (&[0xCC], false),
        (&[0xA5], false),
    ];
    for (before, resumes) in steps {
        bus.begin(before);
        bus.begin(&[0xA5]);
        assert_eq!(bus.answers(), resumes, "after {before:02X?}");
    }
}

#[test]
fn a_search_tells_chips_apart_and_selects_one() {
    let other = Id::new([0, 0, 0, 0, 4, 3]);
    let mut chips = [Bus::new(ID), Bus::new(other)];
    assert_eq!(search(&mut chips, 0xF0, false), Some(ROM));
    assert_eq!(chips.each_mut().map(Bus::answers), [true, false]);
    assert_eq!(search(&mut chips, 0xF0, true), Some(*other.bytes()));
    assert_eq!(chips.each_mut().map(Bus::answers), [false, true]);
}

#[test]
fn a_conditional_search_needs_an_enabled_alarm() {
    let (on, latch, user) = ((EALARMC.address, 1), LATCH.address + 21, UALARM.address + 3);
    let cases: [(&[(u16, u8)], bool); 6] = [
        (&[on], false),
        (&[(latch, 1), (ALARM.address + 21, 1)], false),
        (&[on, (latch, 1), (ALARM.address + 20, 1)], false),
        (&[on, (latch, 1), (ALARM.address + 21, 1)], true),
        (&[on, (user, 6), (UALARM_EN.address + 3, 1)], false),
        (&[on, (user, 6), (UALARM_EN.address + 3, 4)], true),
    ];
    for (registers, is_found) in cases {
        let mut chips = [Bus::new(ID)];
        chips[0].board.registers.bytes.extend(registers.iter().copied());
        assert_eq!(search(&mut chips, 0xEC, false).is_some(), is_found, "{registers:X?}");
    }
}
