//! The C interface that models export, and the C++ class that wraps it.

use cxx::{ExternType, kind, type_id};

#[allow(non_camel_case_types, non_upper_case_globals, dead_code, unreachable_pub)]
mod c {
    include!(concat!(env!("OUT_DIR"), "/spwsim_model.rs"));
}

pub(super) use bridge::{Simulation, linked_models, simulate};
pub(super) use c::{spwsim_instance, spwsim_linked, spwsim_model, spwsim_port, spwsim_start};

macro_rules! same_type_in_cxx {
    ($name:ident, $text:tt) => {
        // SAFETY: bindgen made this type from the header that the bridge includes.
        unsafe impl ExternType for $name {
            type Id = type_id!($text);
            type Kind = kind::Opaque;
        }
    };
}

same_type_in_cxx!(spwsim_model, "spwsim_model");
same_type_in_cxx!(spwsim_instance, "spwsim_instance");
same_type_in_cxx!(spwsim_linked, "spwsim_linked");

#[cxx::bridge]
mod bridge {
    extern "C++" {
        include!("host.h");

        type spwsim_model = super::spwsim_model;
        type spwsim_instance = super::spwsim_instance;
        type spwsim_linked = super::spwsim_linked;
    }

    // SAFETY: every `spwsim_model` is a generated table in code that is never unloaded, and its
    // functions catch their exceptions. `Simulation` is neither `Send` nor `Sync`.
    #[namespace = "spwsim"]
    unsafe extern "C++" {
        type Simulation;

        fn linked_models() -> *const spwsim_linked;
        fn simulate(model: &'static spwsim_model, seed: u64, start: u32) -> UniquePtr<Simulation>;

        fn instance(self: &Simulation) -> *mut spwsim_instance;
        fn port(self: &Simulation, index: u32) -> *mut u8;
        fn time(self: &Simulation) -> *mut u64;
        fn levels(self: &Simulation) -> *mut u64;
        fn set_assertions(self: &Simulation, on: bool);
        fn finish(self: &Simulation) -> bool;
        fn files_opened(self: &Simulation) -> String;
        fn take_output(self: &Simulation) -> String;
        fn stop_reason(self: &Simulation) -> String;
        fn coverage_points(self: &Simulation) -> String;
        fn open_waves(self: &Simulation, path: &CxxString) -> bool;
        fn dump_waves(self: &Simulation, picoseconds: u64);
        fn close_waves(self: &Simulation);
        fn take_coverage(self: &Simulation, totals: &mut [u64]);
    }
}
