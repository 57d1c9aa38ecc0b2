//! Runs native work so that errors, panics and interrupts all return to R as values.
//!
//! Raising an R error from Rust would skip destructors, and extendr passes the text as a format
//! string. Every exported function therefore wraps its body in [`respond`].

use std::any::Any;
use std::cell::RefCell;
use std::ffi::{c_int, c_void};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use baysc_core::{Control, Error, Result};
use extendr_api::prelude::{GetSexp, Language, List, Rinternals, Robj, list};
use extendr_api::{SEXP, base_env};

const POLL: Duration = Duration::from_millis(100);

#[allow(improper_ctypes, reason = "SEXP is an opaque pointer")]
unsafe extern "C" {
    fn R_ToplevelExec(call: unsafe extern "C" fn(*mut c_void), data: *mut c_void) -> c_int;
    fn R_tryCatchError(
        body: unsafe extern "C" fn(*mut c_void) -> SEXP,
        data: *mut c_void,
        handler: unsafe extern "C" fn(SEXP, *mut c_void) -> SEXP,
        handler_data: *mut c_void,
    ) -> SEXP;
    fn R_CheckUserInterrupt();
    fn Rf_eval(call: SEXP, environment: SEXP) -> SEXP;
}

thread_local! {
    /// The R error that stopped the work, such as a time limit.
    static RAISED: RefCell<Option<Robj>> = const { RefCell::new(None) };
}

/// Evaluates `body` and packs its outcome for `.native()` in R.
pub fn respond<T: Into<Robj>>(body: impl FnOnce() -> Result<T>) -> List {
    // The default hook would print to stderr as well.
    static SILENCE: Once = Once::new();
    SILENCE.call_once(|| panic::set_hook(Box::new(|_| {})));

    match panic::catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(value)) => list!(status = "ok", value = value.into()),
        Ok(Err(Error::Cancelled)) => match RAISED.take() {
            Some(condition) => list!(status = "raised", value = condition),
            None => list!(status = "interrupted"),
        },
        Ok(Err(Error::Input(cause))) => list!(status = "error", value = cause),
        Ok(Err(fault)) => list!(status = "fault", value = fault.to_string()),
        Err(payload) => list!(status = "fault", value = panic_text(&*payload)),
    }
}

/// Runs `work` on `threads` threads while R's thread watches for Ctrl-C and reports to
/// `progress`, which is `NULL` or a function of the finished fraction.
pub fn compute<T: Send>(
    threads: i32,
    progress: &Robj,
    work: impl FnOnce(&Control) -> Result<T> + Send,
) -> Result<T> {
    let pool = crate::pool::pool(threads.max(1) as usize)?;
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
                    if control.check().is_ok() && !poll(progress, control.fraction()) {
                        control.cancel();
                    }
                }
            }
        }
    });
    // Polling consumed the interrupt, so it must be reported even if the work finished first.
    control.check().and(outcome)
}

/// Reports the progress, and lets R look for Ctrl-C and its time limits. False if it must stop.
#[allow(improper_ctypes_definitions, reason = "SEXP is an opaque pointer")]
fn poll(progress: &Robj, fraction: f64) -> bool {
    unsafe extern "C" fn check(call: *mut c_void) -> SEXP {
        // SAFETY: `call` is the live pair below. R may jump out of this frame, which owns nothing.
        unsafe {
            let [call, environment] = *call.cast::<[SEXP; 2]>();
            R_CheckUserInterrupt();
            Rf_eval(call, environment)
        }
    }
    unsafe extern "C" fn keep(condition: SEXP, _: *mut c_void) -> SEXP {
        // SAFETY: R passes a live condition.
        RAISED.set(Some(unsafe { Robj::from_sexp(condition) }));
        condition
    }
    unsafe extern "C" fn guarded(call: *mut c_void) {
        // SAFETY: only called under `R_ToplevelExec`, which catches the jump of an interrupt.
        unsafe { R_tryCatchError(check, call, keep, std::ptr::null_mut()) };
    }
    let call = match progress.is_function() {
        true => Language::from_values([progress.clone(), fraction.into()]).into(),
        false => Robj::from(()),
    };
    // SAFETY: `compute` polls on the thread that R called it on, and `call` outlives the pointers.
    let finished = unsafe {
        let mut pair = [call.get(), base_env().get()];
        R_ToplevelExec(guarded, pair.as_mut_ptr().cast()) != 0
    };
    finished && RAISED.with_borrow(Option::is_none)
}

fn panic_text(payload: &(dyn Any + Send)) -> String {
    let literal = payload.downcast_ref::<&str>().map(|text| text.to_string());
    literal
        .or_else(|| payload.downcast_ref::<String>().cloned())
        .unwrap_or_else(|| "unknown cause".to_owned())
}
