//! The user's functions that hear how far long work is, and the way from C back to them.
use std::any::Any;
use std::cell::Cell;
use std::ffi::c_void;
use std::fmt;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe, RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::ffi;

type Listener = Box<dyn Fn(f64) -> ControlFlow<()> + Send + Sync>;

/// A function that hears how far the tests by [`Method::Permutation`](crate::Method) are.
///
/// It is called on your thread between blocks of draws, with the fraction of the call's work that
/// is done. A `Break` ends the call with an error. Clones share the function, and are equal.
///
/// ```
/// use fairband::{DrawProgress, Method, Options};
/// use std::ops::ControlFlow;
///
/// let show = DrawProgress::new(|done| {
///     eprint!("\r{:.0} %", 100.0 * done);
///     ControlFlow::Continue(())
/// });
/// let options =
///     Options { method: Some(Method::Permutation), progress: Some(show), ..Options::default() };
/// ```
#[derive(Clone)]
pub struct DrawProgress(Arc<Listener>);

impl DrawProgress {
    /// Threads that share a plan or a study may call `listen` at once.
    pub fn new(listen: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Arc::new(Box::new(listen)))
    }

    /// The function and the context for C. They may be used as long as a clone of this one lives.
    pub(crate) fn raw(&self) -> (ffi::fairband_draw_progress, *mut c_void) {
        (Some(report_draws), Arc::as_ptr(&self.0).cast_mut().cast())
    }
}

impl fmt::Debug for DrawProgress {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("DrawProgress(..)")
    }
}

impl PartialEq for DrawProgress {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

// Without these, no options, plan or study could be used inside `catch_unwind`. The function is
// `Sync`, so it must already cope with a panic on another thread that shares it.
impl UnwindSafe for DrawProgress {}
impl RefUnwindSafe for DrawProgress {}

/// # Safety
/// `context` comes from [`DrawProgress::raw`], and a clone of that value still lives.
unsafe extern "C" fn report_draws(context: *mut c_void, done: f64) -> i32 {
    // SAFETY: the caller vouches for the context, and the function is only ever shared.
    let listen = unsafe { &*context.cast::<Listener>() };
    answer_for_c(|| listen(done))
}

thread_local! {
    /// A panic must not unwind through C, so it waits here until C has returned. The library calls
    /// back only on the thread that called it.
    static WAITING_PANIC: Cell<Option<Box<dyn Any + Send>>> = const { Cell::new(None) };
}

/// Calls the user's function, and returns 0 if the work is to go on.
pub(crate) fn answer_for_c(ask_user: impl FnOnce() -> ControlFlow<()>) -> i32 {
    match panic::catch_unwind(AssertUnwindSafe(ask_user)) {
        Ok(flow) => flow.is_break().into(),
        Err(payload) => {
            WAITING_PANIC.set(Some(payload));
            1
        }
    }
}

/// Goes on with the panic of the user's function, if that is what stopped the latest call.
pub(crate) fn resume_any_panic() {
    // The access fails only while the thread is ending.
    if let Ok(Some(payload)) = WAITING_PANIC.try_with(Cell::take) {
        panic::resume_unwind(payload);
    }
}
