//! Between C and Rust: handles, pointers, and the message of a call that has gone wrong.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::bench::Bench;
use crate::status::{Problem, Result, Status, error};

/// A `spwsim_bench *`. It is a number that is never used twice, so one that is stale or wild is
/// refused, and never followed.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub(crate) struct Handle(pub *mut c_void);

static BENCHES: Mutex<BTreeMap<usize, Arc<Mutex<Bench>>>> = Mutex::new(BTreeMap::new());
static OPENED: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Handle {
    pub const NULL: Self = Self(std::ptr::null_mut());

    pub fn new(bench: Bench) -> Self {
        let number = 16 * (OPENED.fetch_add(1, Relaxed) + 1);
        locked(&BENCHES).insert(number, Arc::new(Mutex::new(bench)));
        Self(std::ptr::without_provenance_mut(number))
    }

    /// Lends the bench. No handler may be called meanwhile, since it may want the bench too.
    pub fn with<T>(self, act: impl FnOnce(&mut Bench) -> Result<T>) -> Result<T> {
        let bench = locked(&BENCHES).get(&self.0.addr()).cloned();
        let bench = bench.ok_or_else(|| error("the bench is NULL, or has been closed"))?;
        let mut bench = locked(&bench);
        bench.check()?;
        act(&mut bench)
    }

    pub fn free(self) {
        let bench = locked(&BENCHES).remove(&self.0.addr());
        drop(bench);
    }
}

/// The status of `call`, whose message it keeps. No panic gets past it.
pub(crate) fn guarded(call: impl FnOnce() -> Result) -> Status {
    let panicked = |_| Err(error("a fault of spwsim's own; please report it"));
    let Err(Problem(status, message)) =
        catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(panicked)
    else {
        return Status::Ok;
    };
    let message = CString::new(message.replace('\0', "?")).unwrap_or_default();
    _ = MESSAGE.try_with(|kept| kept.replace(message));
    status
}

pub(crate) fn last_message() -> *const c_char {
    MESSAGE.try_with(|kept| kept.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// A `const char *`. Only C can make one, and the header makes it vouch for a string or NULL.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub(crate) struct Text(*const c_char);

impl Text {
    #[allow(unsafe_code)]
    pub fn optional(self, name: &str) -> Result<Option<String>> {
        if self.0.is_null() {
            return Ok(None);
        }
        // SAFETY: it is not NULL, so it is a string that lasts for the call.
        let text = unsafe { CStr::from_ptr(self.0) }.to_str();
        text.map(|text| Some(text.into())).map_err(|_| error(format_args!("`{name}` is not UTF-8")))
    }

    pub fn required(self, name: &str) -> Result<String> {
        self.optional(name)?.ok_or_else(|| missing(name))
    }
}

pub(crate) fn missing(name: &str) -> Problem {
    error(format_args!("`{name}` is NULL"))
}

/// A pointer to a result, which need not have a value yet. Likewise only C can make one.
#[repr(transparent)]
pub(crate) struct Out<T>(*mut T);

impl<T> Out<T> {
    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    /// Refuses NULL, before the call has any effect.
    pub fn require(&self, name: &str) -> Result {
        if self.is_null() { Err(missing(name)) } else { Ok(()) }
    }

    #[allow(unsafe_code)]
    pub fn set(&self, value: T) {
        if !self.is_null() {
            // SAFETY: it is not NULL, so it points to a `T` that may be written.
            unsafe { self.0.write_unaligned(value) };
        }
    }
}
