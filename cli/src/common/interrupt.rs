//! Ctrl-C as a request to stop, so that every output still gets written.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

/// The longest that any wait goes without looking for a request to stop.
pub(crate) const POLL: Duration = Duration::from_millis(20);

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on Ctrl-C and SIGTERM only set [`requested`].
pub(crate) fn catch() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        for signal in [SIGINT, SIGTERM] {
            // Without the handler the signal still stops the process, only less tidily.
            let _ = signal_hook::flag::register(signal, Arc::clone(&REQUESTED));
        }
    });
}

pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Takes a request as served, for a prompt at which Ctrl-C stops only the current command.
pub(crate) fn clear() {
    REQUESTED.store(false, Ordering::Relaxed);
}

/// Sleeps, but wakes soon after a request to stop.
pub(crate) fn sleep(duration: Duration) {
    let start = Instant::now();
    while let Some(left) = duration.checked_sub(start.elapsed())
        && !requested()
    {
        std::thread::sleep(left.min(POLL));
    }
}
