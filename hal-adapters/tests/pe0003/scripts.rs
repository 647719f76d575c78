//! Whole scripts on these parts.

use embedded_hal_mock::eh1::digital::{Mock, State, Transaction};
use hal_adapters::clock::VirtualClock;
use hal_adapters::pe0003::sim::{CapturedConsole, SimPorts};
use hal_adapters::pe0003::{PinPorts, QueueFiles};
use hal_adapters::port::{Input, Output, Unwired};
use heapless::spsc::Queue;
use pe0003_vm::compiler::compile;
use pe0003_vm::hal::{Hardware, Port, Reply};
use pe0003_vm::{Board, Fault, FaultKind, Status, Vm};

const COPY: &str = r#"
left  word
value word
      fopenr "in.txt", "%x", left
      fopenw "out.bin"
      while left
          filer value
          filew "%x", value
      endwhile
      fclose
      stop
"#;

fn run<B: Hardware>(script: &str, board: &mut B) -> Result<(), Fault<B::Error>> {
    let compiled = compile(script).unwrap();
    Vm::new(compiled.program(), [0; 16]).unwrap().run_blocking(board, &mut VirtualClock::new())
}

#[test]
fn small_queues_lose_nothing_while_an_interrupt_serves_them() {
    let (mut input, mut output) = (Queue::<u16, 4>::new(), Queue::<u16, 2>::new());
    let ((mut feed, input), (output, mut drain)) = (input.split(), output.split());
    let end = std::sync::atomic::AtomicBool::new(false);
    let files = QueueFiles::new().with_input(input).with_output(output).with_end_flag(&end);
    let mut board = Board::new().with_files(files);
    let compiled = compile(COPY).unwrap();
    let mut vm = Vm::new(compiled.program(), [0; 16]).unwrap();
    let (mut sent, mut received) = (0, Vec::new());
    for tick in 0..10_000 {
        if tick % 50 < 20 && sent < 500 && feed.enqueue(sent).is_ok() {
            sent += 1;
            end.store(sent == 500, std::sync::atomic::Ordering::Release);
        }
        received.extend((tick % 3 == 0).then(|| drain.dequeue()).flatten());
        vm.run(&mut board, 7).unwrap();
    }
    assert_eq!(vm.step(&mut board), Ok(Status::Finished));
    assert_eq!(received, (0..500).collect::<Vec<_>>());
}

#[test]
fn each_port_reaches_its_own_pins() {
    let mut button = Mock::new(&[Transaction::get(State::High)]);
    let mut boot = Mock::new(&[Transaction::set(State::High)]);
    let ports = PinPorts::new(Input::at(7, &mut button), Output::at(7, &mut boot));
    let script = "v word\n portr v\n port 2\n portw v\n stop\n";
    run(script, &mut Board::new().with_ports(ports)).unwrap();
    run(script, &mut Board::new().with_ports(PinPorts::new(Unwired::<()>::new(), Unwired::new())))
        .unwrap();
    button.done();
    boot.done();
}

#[test]
fn a_test_sets_the_inputs_and_answers_the_dialogs() {
    let console = CapturedConsole::new().with_replies([Reply::Value(0x25)]);
    let mut board = Board::new().with_ports(SimPorts::new()).with_console(console);
    board.ports.set_inputs(Port::One, 0x8010);
    let script = r#"
v word
    disp "gone"
    cls
    dialog "Ready"
    dialogentry "Levels" v
    portc $FF0F
    portw v
    portr v
    disp "%04X" v
    dialogyesno "More?" v
"#;
    assert!(matches!(run(script, &mut board).unwrap_err().kind, FaultKind::Aborted));
    assert_eq!(board.console.text(), "Ready\nLevels\n8025\nMore?\n");
    assert_eq!([board.ports.outputs(Port::One), board.ports.levels(Port::One)], [0x00FF, 0x8025]);
}
