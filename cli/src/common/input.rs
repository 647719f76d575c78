//! Stdin as a FIFO that an engine can poll.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, IsTerminal, Read, Write};
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::interrupt;
use super::output::Stdout;

/// Stdin. Make one; clones share it.
///
/// In virtual time piped input is there from the start: asking whether there is a byte waits for
/// the pipe's answer, so that two runs are the same. A terminal, or real time, is only polled.
#[derive(Clone, Debug)]
pub(crate) struct Stdin(Rc<RefCell<Queue>>);

#[derive(Debug)]
struct Queue {
    /// Started on first use, so that a program that reads nothing leaves stdin alone.
    chunks: Option<Receiver<io::Result<Vec<u8>>>>,
    bytes: VecDeque<u8>,
    has_ended: bool,
    is_live: bool,
}

impl Stdin {
    pub(crate) fn new(is_realtime: bool) -> Self {
        let is_live = is_realtime || Self::is_terminal();
        let queue = Queue { chunks: None, bytes: VecDeque::new(), has_ended: false, is_live };
        Stdin(Rc::new(RefCell::new(queue)))
    }

    pub(crate) fn is_terminal() -> bool {
        io::stdin().is_terminal()
    }

    /// Whether input is known to be over, and all of it has been read.
    pub(crate) fn is_exhausted(&self) -> bool {
        let queue = self.0.borrow();
        queue.has_ended && queue.bytes.is_empty()
    }

    /// Waits up to `patience` for a byte, and says whether there is one.
    pub(crate) fn wait(&self, patience: Duration) -> io::Result<bool> {
        self.0.borrow_mut().fill(patience)
    }

    /// The next line without its end, or `None` when input is over or Ctrl-C was pressed.
    pub(crate) fn read_line(&self) -> io::Result<Option<String>> {
        let mut queue = self.0.borrow_mut();
        let mut line = Vec::new();
        while line.last() != Some(&b'\n') && queue.fill_patiently()? {
            line.extend(queue.bytes.pop_front());
        }
        let is_line = !line.is_empty() && !interrupt::requested();
        let text = String::from_utf8_lossy(&line);
        Ok(is_line.then(|| text.trim_matches(['\u{FEFF}', '\r', '\n']).to_owned()))
    }
}

impl Queue {
    fn fill(&mut self, patience: Duration) -> io::Result<bool> {
        if self.bytes.is_empty() && !self.has_ended {
            if !patience.is_zero() {
                // Whoever feeds us may be waiting for our answer first.
                Stdout.flush()?;
            }
            match self.chunks.get_or_insert_with(spawn_reader).recv_timeout(patience) {
                Ok(chunk) => self.bytes = chunk?.into(),
                Err(RecvTimeoutError::Disconnected) => self.has_ended = true,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        Ok(!self.bytes.is_empty())
    }

    fn fill_patiently(&mut self) -> io::Result<bool> {
        while !self.fill(interrupt::POLL)? && !self.has_ended && !interrupt::requested() {}
        Ok(!self.bytes.is_empty())
    }
}

fn spawn_reader() -> Receiver<io::Result<Vec<u8>>> {
    let (sender, receiver) = mpsc::sync_channel(1);
    std::thread::spawn(move || {
        let mut buffer = [0; 16 * 1024];
        loop {
            let chunk = match io::stdin().read(&mut buffer) {
                Ok(0) => return,
                Ok(length) => Ok(buffer[..length].to_vec()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => Err(io::Error::other(format!("cannot read stdin: {error}"))),
            };
            if sender.send(chunk).is_err() {
                return;
            }
        }
    });
    receiver
}

impl embedded_io::ErrorType for Stdin {
    type Error = io::Error;
}

impl embedded_io::ReadReady for Stdin {
    /// A serial line has no end: when input is over, nothing is ever ready.
    fn read_ready(&mut self) -> io::Result<bool> {
        let mut queue = self.0.borrow_mut();
        if queue.is_live { queue.fill(Duration::ZERO) } else { queue.fill_patiently() }
    }
}

impl embedded_io::Read for Stdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut queue = self.0.borrow_mut();
        queue.fill_patiently()?;
        Read::read(&mut queue.bytes, buffer)
    }
}
