//! The exact SPI transactions.

use embedded_hal::spi::{ErrorKind, ErrorType, Operation, SpiDevice};
use embedded_hal_mock::eh1::spi::{Mock, Transaction};
use pe0003_vm::compiler::compile;
use pe0003_vm::hal::{Absent, HardwareError};
use pe0003_vm::{Board, FaultKind, Status, Vm};

use crate::rig::{run, script};

fn access(address: u8, data: Option<Transaction<u8>>) -> Vec<Transaction<u8>> {
    let start = [Transaction::transaction_start(), Transaction::write_vec(vec![address])];
    start.into_iter().chain(data).chain([Transaction::transaction_end()]).collect()
}

fn write(address: u8, bytes: &[u8]) -> Vec<Transaction<u8>> {
    access(address, Some(Transaction::write_vec(bytes.to_vec())))
}

fn read(address: u8, bytes: &[u8]) -> Vec<Transaction<u8>> {
    access(address, Some(Transaction::read_vec(bytes.to_vec())))
}

/// Returns the data at the end.
fn expect(text: &str, first: &[Vec<Transaction<u8>>], second: &[Vec<Transaction<u8>>]) -> Vec<u16> {
    let compiled = compile(&script(text)).unwrap();
    let (first, second) = (Mock::new(&first.concat()), Mock::new(&second.concat()));
    let mut board = Board::new().with_device1(first, Absent).with_device2(second, Absent);
    let mut vm = Vm::new(compiled.program(), [0; 16]).unwrap();
    assert_eq!(vm.run(&mut board, 100), Ok(Status::Finished));
    board.device1.spi.done();
    board.device2.spi.done();
    vm.data().to_vec()
}

#[test]
fn each_device_has_its_own_widths() {
    let text = "v word $FFFF $FFFF | copy 7 *1 | copy $1234 *9 | copy *9 v[0] | device 2 | copy $1234 *9 \
        | copy *9 v[1] | copy *$E5 *$E3 | stop | register 1 1 0 | register 1 9 2 | register 1 9 1";
    let first = [access(1, None), write(9, &[0x34]), read(9, &[0xAB])];
    let second = [
        write(9, &[0x12, 0x34]),
        read(9, &[0xAB, 0xCD]),
        read(0xE5, &[1, 2]),
        write(0xE3, &[1, 2]),
    ];
    assert_eq!(expect(text, &first, &second), [0xAB, 0xABCD]);
}

#[test]
fn a_stream_is_one_transaction_and_a_write_leaves_the_data_alone() {
    let text = "b word $1122 $3344 $5566 $7788 $99AA | register 1 8 1 | write b *8 5 | write b[1] *16 2 \
        | write b *16 | write b *16 0 | stop";
    let bus = [
        write(8, &[0x22, 0x44, 0x66, 0x88, 0xAA]),
        write(16, &[0x33, 0x44, 0x55, 0x66]),
        write(16, &[0x11, 0x22]),
    ];
    assert_eq!(expect(text, &bus, &[]), [0x1122, 0x3344, 0x5566, 0x7788, 0x99AA]);
}

#[test]
fn a_streamed_read_pads_bytes_with_zeros() {
    let text = "b word -1 -1 -1 -1 -1 -1 -1\ni word 1 | register 1 8 1 | read *8 b[i++] 3 | read *16 b[4] i | stop";
    let bus = [read(8, &[1, 2, 3]), read(16, &[4, 5, 6, 7])];
    assert_eq!(expect(text, &bus, &[]), [0xFFFF, 1, 2, 3, 0x0405, 0x0607, 0xFFFF, 2]);
}

#[test]
fn a_stream_past_the_data_faults_before_it_starts() {
    for stream in ["read *1 b[1] 2", "write b *1 3"] {
        let ran = run(&format!("b buffer 2 | {stream}"));
        assert_eq!((ran.end.0, ran.events), ("data-index-out-of-range", vec![]));
    }
}

#[test]
fn a_stream_that_overruns_the_budget_ends_the_call() {
    let compiled = compile(&script("b buffer 50 | read *1 b 50 | stop")).unwrap();
    let mut vm = Vm::new(compiled.program(), [0; 50]).unwrap();
    assert_eq!((vm.run(&mut Board::new(), 10), vm.steps()), (Ok(Status::BudgetSpent), 1));
    assert_eq!(vm.data(), [0xFFFF; 50]);
}

#[test]
fn a_bus_error_comes_back_typed_and_damages_nothing() {
    struct Broken;
    impl ErrorType for Broken {
        type Error = ErrorKind;
    }
    impl SpiDevice for Broken {
        fn transaction(&mut self, _: &mut [Operation<'_, u8>]) -> Result<(), ErrorKind> {
            Err(ErrorKind::Overrun)
        }
    }

    let compiled =
        compile(&script("b word $102 $304 | register 2 1 1 | device 2 | write b *1 2")).unwrap();
    let mut vm = Vm::new(compiled.program(), [0; 2]).unwrap();
    let fault = vm.run(&mut Board::new().with_device2(Broken, Absent), 10).unwrap_err();
    assert_eq!(
        (fault.pc, fault.kind),
        (1, FaultKind::Hardware(HardwareError::Spi2(ErrorKind::Overrun)))
    );
    assert_eq!(vm.data(), [0x102, 0x304]);
}
