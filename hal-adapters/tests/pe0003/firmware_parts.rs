use std::sync::atomic::{AtomicBool, Ordering};

use embedded_io::{ErrorKind, Read, ReadReady, SliceWriteError, Write, WriteReady};
use hal_adapters::pe0003::{QueueFiles, SerialConsole, SliceFile, SliceFiles};
use heapless::spsc::Queue;
use pe0003_vm::format::Message;
use pe0003_vm::hal::{Console, Files};

#[test]
fn a_queue_is_read_in_any_split_and_ends_at_its_flag() {
    let (mut queue, end) = (Queue::<u16, 3>::new(), AtomicBool::new(false));
    let (mut producer, consumer) = queue.split();
    let mut files = QueueFiles::new().with_input(consumer).with_end_flag(&end);
    let mut bytes = [0; 5];
    assert_eq!(files.open_write("out".into()), Err(ErrorKind::NotFound));
    assert_eq!((files.read_ready(), files.remaining()), (Ok(false), 0xFFFF));
    assert_eq!(files.read(&mut bytes), Err(ErrorKind::Interrupted));
    producer.enqueue(0x0201).unwrap();
    assert_eq!([1, 2].map(|count| files.has_values(count)), [true, false]);
    producer.enqueue(0x0403).unwrap();
    assert!(files.has_values(1000), "a full queue is as many as can ever arrive");
    end.store(true, Ordering::Release);
    assert_eq!(files.remaining(), 2);
    assert_eq!([files.read(&mut bytes[..1]), files.read(&mut bytes[1..])], [Ok(1), Ok(3)]);
    assert_eq!((bytes, files.read(&mut [0])), ([1, 2, 3, 4, 0], Ok(0)));
}

#[test]
fn a_full_queue_takes_no_more_and_closes_once_drained() {
    let mut queue = Queue::<u16, 3>::new();
    let (producer, mut consumer) = queue.split();
    let mut files = QueueFiles::new().with_output(producer);
    assert!(files.has_room(200));
    assert_eq!([files.write(&[1]), files.write(&[2, 3, 4, 5])], [Ok(1), Ok(3)]);
    assert_eq!((files.write_ready(), files.write(&[5])), (Ok(false), Err(ErrorKind::Interrupted)));
    assert_eq!(consumer.dequeue(), Some(0x0201));
    assert_eq!([files.has_room(1), files.has_room(2)], [true, false]);
    assert_eq!(files.close_write(), Ok(false));
    assert_eq!((consumer.dequeue(), files.close_write()), (Some(0x0403), Ok(true)));
}

#[test]
fn slices_are_found_by_their_windows_names() {
    let table = [SliceFile::words("data/a.txt", &[0x0201]), SliceFile::bytes("b.bin", &[1, 2, 3])];
    let mut files = SliceFiles::new(&table);
    for name in ["Data\\A.TXT", "b.bin"] {
        let mut bytes = [0; 3];
        files.open_read(name.into(), "%d".into()).unwrap();
        assert_eq!((files.remaining(), files.read(&mut bytes)), (1, Ok(2)));
        assert_eq!((files.remaining(), bytes), (0, [1, 2, 0]));
    }
    assert_eq!(files.open_read("c".into(), "%d".into()), Err(ErrorKind::NotFound));
    assert_eq!(files.open_write("b.bin".into()), Err(ErrorKind::PermissionDenied));
}

#[test]
fn a_serial_console_prints_and_reports_its_writer() {
    let message = Message::new("%02X\n", Some(10));
    let mut plain = [0; 4];
    let mut console = SerialConsole::new(&mut plain[..]);
    console.clear().and(console.display(message)).unwrap();
    assert_eq!(console.display(message), Err(SliceWriteError::Full));
    assert_eq!(&plain, b"0A\n0");
    let mut console = SerialConsole::terminal(Vec::new());
    console.clear().and(console.display(message)).unwrap();
    assert_eq!(console.writer(), b"\x1B[H\x1B[2J0A\r\n");
}
