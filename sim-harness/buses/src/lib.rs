//! The script components for the buses around a device.
//!
//! A new bus is a module here and a line in [`all`]. Users reach them through `spwsim-bench`.

mod amba;
mod avalon_mm;
mod avalon_stream;
mod axi_lite;
mod axi_stream;
mod ethernet;
mod i2c;
mod memories;
mod sbi;
mod stalls;
mod uart;
mod wishbone;

#[doc(hidden)]
pub use memories::store::{Buffers, use_buffers};
use spwsim_component::{Component, Context, bus};

/// Every component, in the order of the reference.
pub fn all() -> Vec<Component> {
    let mut all = vec![sbi::component(), axi_lite::component(), avalon_mm::component()];
    all.extend(avalon_stream::components());
    all.extend(uart::components());
    all.push(i2c::component());
    all.extend(ethernet::gmii::components());
    all.extend(ethernet::rgmii::components());
    all.extend(amba::all());
    all.extend(axi_stream::components());
    all.push(wishbone::component());
    all.extend(memories::all());
    all
}

/// Puts the buses of a device at rest, and starts their tasks.
pub fn start(device: &Context) {
    for context in bus::of_device(device) {
        bus::start(&context);
        start_checker(context);
    }
}

/// Starts the task that holds a bus to its protocol's rules, whether it is driven or passive.
fn start_checker(context: Context) {
    let own = context.clone();
    match context.binding().kind.name {
        "sbi" => context.spawn(sbi::check(own)),
        "axi4-lite" => context.spawn(axi_lite::checker::check(own)),
        "avalon-mm" => context.spawn(avalon_mm::checker::check(own)),
        "avalon-st-tx" => context.spawn(avalon_stream::checker::check(own, "AVALON_ST_TX")),
        "avalon-st-rx" => context.spawn(avalon_stream::checker::check(own, "AVALON_ST_RX")),
        "axi4-stream-tx" => context.spawn(axi_stream::check(own, "AXI_STREAM_TX")),
        "axi4-stream-rx" => context.spawn(axi_stream::check(own, "AXI_STREAM_RX")),
        "wishbone" => context.spawn(wishbone::check(own)),
        "uart" => context.spawn(uart::receiver::check(own)),
        "i2c" => context.spawn(i2c::checker::check(own)),
        "gmii" => context.spawn(ethernet::checker::check::<ethernet::gmii::Gmii>(own)),
        "rgmii" => context.spawn(ethernet::checker::check::<ethernet::rgmii::Rgmii>(own)),
        "apb" => context.spawn(amba::checkers::apb(own, "APB")),
        "apb-memory" => context.spawn(amba::checkers::apb(own, "APB_MEMORY")),
        "ahb" => context.spawn(amba::checkers::ahb(own)),
        _ => {}
    }
}
