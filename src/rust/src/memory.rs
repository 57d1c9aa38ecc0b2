//! Hands freed memory back to the system.

use extendr_api::prelude::*;

/// The GNU allocator keeps what each thread has freed, which the next stage cannot reuse.
#[extendr]
fn rust_release_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

extendr_module! {
    mod memory;
    fn rust_release_memory;
}
