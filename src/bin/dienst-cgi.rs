//! The gateway: answers one CGI request and exits.

// Rust's own start-up reads /proc and sets up a second stack: a tenth of a small request.
#![no_main]

// SAFETY: with `no_main`, nothing else has this name.
#[unsafe(no_mangle)]
extern "C" fn main() -> std::ffi::c_int {
    dienst::run_gateway();
    0
}
