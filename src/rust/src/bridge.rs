//! Runs native work so that errors, panics and interrupts all return to R as values.
//!
//! Raising an R error from Rust would skip destructors, and extendr passes the text as a format
//! string. Every exported function therefore wraps its body in [`respond`].

use std::any::Any;
use std::ffi::{c_int, c_void};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use baysc_core::{Control, Error, Result};
use extendr_api::prelude::{List, Robj, list, pairlist};
use extendr_api::{Operators, Rinternals};

const POLL: Duration = Duration::from_millis(100);

unsafe extern "C" {
    fn R_ToplevelExec(call: unsafe extern "C" fn(*mut c_void), data: *mut c_void) -> c_int;
    fn R_CheckUserInterrupt();
}

/// Evaluates `body` and packs its outcome for `.native()` in R.
pub fn respond<T: Into<Robj>>(body: impl FnOnce() -> Result<T>) -> List {
    // The default hook would print to stderr as well.
    static SILENCE: Once = Once::new();
    SILENCE.call_once(|| panic::set_hook(Box::new(|_| {})));

    match panic::catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(value)) => list!(status = "ok", value = value.into()),
        Ok(Err(Error::Cancelled)) => list!(status = "interrupted"),
        Ok(Err(error)) => list!(status = "error", value = error.to_string()),
        Err(payload) => list!(status = "panic", value = panic_text(&*payload)),
    }
}

/// Runs `work` on `threads` threads while R's thread watches for Ctrl-C and reports to
/// `progress`, which is `NULL` or a function of the finished fraction.
pub fn compute<T: Send>(
    threads: i32,
    progress: &Robj,
    work: impl FnOnce(&Control) -> Result<T> + Send,
) -> Result<T> {
    let pool = crate::threads::pool(threads.max(1) as usize)?;
    let control = Control::default();
    let (sender, receiver) = mpsc::channel();

    let outcome = pool.in_place_scope(|scope| {
        let control = &control;
        scope.spawn(move |_| drop(sender.send(work(control))));
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(outcome) => return outcome,
                // The work panicked; leaving the scope resumes that panic.
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Cancelled),
                Err(RecvTimeoutError::Timeout) => {
                    if interrupted() || !report(progress, control.fraction()) {
                        control.cancel();
                    }
                }
            }
        }
    });
    // Polling consumed the interrupt, so it must be reported even if the work finished first.
    control.check().and(outcome)
}

fn interrupted() -> bool {
    unsafe extern "C" fn check(_: *mut c_void) {
        // SAFETY: only called on R's thread, under `R_ToplevelExec`, which catches the jump.
        unsafe { R_CheckUserInterrupt() }
    }
    // SAFETY: `compute` polls on the thread that R called it on.
    unsafe { R_ToplevelExec(check, std::ptr::null_mut()) == 0 }
}

/// False if the callback did not return, which is how an interrupt inside it shows.
fn report(progress: &Robj, fraction: f64) -> bool {
    !progress.is_function() || progress.call(pairlist!(fraction)).is_ok()
}

fn panic_text(payload: &(dyn Any + Send)) -> String {
    let literal = payload.downcast_ref::<&str>().map(|text| text.to_string());
    literal
        .or_else(|| payload.downcast_ref::<String>().cloned())
        .unwrap_or_else(|| "unknown cause".to_owned())
}
