//! The labs that `build.rs` linked in. This is the only module that talks to C++.

#![allow(unsafe_code)]

use anyhow::{Result, bail};
use hdl::SourceMap;
use ports::Direction;
use signal::levels::Change;
use simulation::sim::{Engine, Linked, Wave, explain};
use std::ffi::{CStr, c_char, c_void};
use std::path::Path;

/// Mirrors `Api` in `cpp/prelude.h`.
#[repr(C)]
struct Api {
    open: unsafe extern "C" fn(u32) -> *mut c_void,
    close: unsafe extern "C" fn(*mut c_void),
    _set_wave: unsafe extern "C" fn(*mut c_void, u32, u64, u64, u64),
    set: unsafe extern "C" fn(*mut c_void, u32, u64),
    get: unsafe extern "C" fn(*mut c_void, u32) -> u64,
    run: unsafe extern "C" fn(*mut c_void, u32, *mut Change) -> usize,
    stopped: unsafe extern "C" fn(*mut c_void) -> *const c_char,
    _record: unsafe extern "C" fn(*mut c_void, *const c_char, u64),
    _exchange: unsafe extern "C" fn(*mut c_void, *mut c_char, bool) -> usize,
}

macro_rules! model {
    ($symbol:ident, $folder:expr, $parameter:expr, $ports:expr, $why_slow:expr) => {{
        unsafe extern "C" {
            // SAFETY: `driver.h` defines it as a constant `Api`.
            safe static $symbol: Api;
        }
        Linked {
            folder: $folder,
            parameter: $parameter,
            ports: &$ports,
            why_slow: $why_slow,
            open: |seed| open(&$symbol, seed),
        }
    }};
}

pub(crate) const MODELS: &[Linked] = &include!(concat!(env!("OUT_DIR"), "/models.rs"));
pub(crate) const FILES: &[(&str, &[u8])] = &include!(concat!(env!("OUT_DIR"), "/rtl.rs"));

fn open(api: &'static Api, seed: u32) -> Box<dyn Engine> {
    Box::new(Running {
        api,
        // SAFETY: `open` has no preconditions.
        sim: unsafe { (api.open)(seed) },
        buffer: Vec::new(),
    })
}

/// `sim` came from `api.open`, and stays valid until this is dropped.
struct Running {
    api: &'static Api,
    sim: *mut c_void,
    buffer: Vec<Change>,
}

// SAFETY: a model shares nothing with others, and tells Verilator of its context on every call.
unsafe impl Send for Running {}

impl Running {
    fn unless_stopped<T>(&self, value: T) -> Result<T> {
        // SAFETY: `sim` is valid, and the reason is null or a C string that lives as long as it.
        let reason = unsafe {
            (self.api.stopped)(self.sim)
                .as_ref()
                .map(|text| CStr::from_ptr(text))
        };
        match reason {
            Some(reason) => Err(explain(&reason.to_string_lossy(), &SourceMap::default())),
            None => Ok(value),
        }
    }
}

impl Engine for Running {
    fn set_wave(&mut self, clock: usize, wave: Wave) -> Result<()> {
        let is_plain = (clock, wave) == (0, Wave::PLAIN);
        assert!(is_plain, "a linked lab has a single clock");
        Ok(())
    }

    fn set(&mut self, signal: usize, value: u64) -> Result<()> {
        // SAFETY: `sim` is valid, and an unknown signal is ignored.
        unsafe { (self.api.set)(self.sim, signal as u32, value) };
        Ok(())
    }

    fn get(&mut self, signal: usize) -> Result<u64> {
        // SAFETY: as for `set`.
        self.unless_stopped(unsafe { (self.api.get)(self.sim, signal as u32) })
    }

    fn run(&mut self, ticks: u32, _: usize) -> Result<Vec<Change>> {
        self.buffer.clear();
        self.buffer.reserve(ticks as usize + 1);
        // SAFETY: the driver writes at most one change a tick, with `ticks` rounded up to a whole
        // clock, and returns how many it wrote.
        unsafe {
            let count = (self.api.run)(self.sim, ticks, self.buffer.as_mut_ptr());
            self.buffer.set_len(count);
        }
        self.unless_stopped(self.buffer.clone())
    }

    fn record(&mut self, _: &Path, _: u64) -> Result<()> {
        bail!("a linked lab is built without waves")
    }

    fn close(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // SAFETY: `sim` is valid, and never used again.
        unsafe { (self.api.close)(self.sim) }
    }
}
