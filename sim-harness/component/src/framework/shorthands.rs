//! Methods of [`Context`] that only pass on to one of its handles.

use std::cell::Ref;
use std::future::Future;

use spwsim_kernel::{ClockId, Event};
use spwsim_model::Pin;
use spwsim_protocol::{Changes, Monitor, Partner, Rule, Settings, Time};

use super::Context;

/// Shorthands for [`Context::tasks`](crate::Context::tasks).
impl Context {
    /// [`Tasks::spawn`](crate::Tasks::spawn).
    #[inline]
    pub fn spawn(&self, task: impl Future<Output = ()> + 'static) {
        self.tasks().spawn(task);
    }

    /// [`Tasks::now`](crate::Tasks::now).
    #[inline]
    pub fn now(&self) -> Time {
        self.tasks().now()
    }

    /// [`Tasks::elapsed`](crate::Tasks::elapsed).
    #[inline]
    pub fn elapsed(&self) -> Time {
        self.tasks().elapsed()
    }

    /// [`Tasks::settle`](crate::Tasks::settle).
    pub async fn settle(&self) {
        self.tasks().settle().await;
    }

    /// [`Tasks::sleep_until`](crate::Tasks::sleep_until).
    #[inline]
    pub fn sleep_until(&self, deadline: Time) -> impl Future<Output = ()> {
        self.tasks().sleep_until(deadline)
    }

    /// [`Tasks::sleep`](crate::Tasks::sleep).
    pub async fn sleep(&self, time: Time) {
        self.tasks().sleep(time).await;
    }

    /// [`Tasks::before`](crate::Tasks::before).
    pub async fn before<T>(&self, deadline: Time, work: impl Future<Output = T>) -> Option<T> {
        self.tasks().before(deadline, work).await
    }

    /// [`Tasks::within`](crate::Tasks::within).
    pub async fn within<T>(&self, timeout: Time, work: impl Future<Output = T>) -> Option<T> {
        self.tasks().within(timeout, work).await
    }

    /// [`Tasks::race`](crate::Tasks::race).
    pub async fn race<T>(
        &self,
        first: impl Future<Output = T>,
        second: impl Future<Output = T>,
    ) -> T {
        self.tasks().race(first, second).await
    }

    /// [`Tasks::until`](crate::Tasks::until).
    #[inline]
    pub fn until<T>(
        &self,
        event: &Event,
        ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        self.tasks().until(event, ready)
    }

    /// [`Tasks::notify`](crate::Tasks::notify).
    #[inline]
    pub fn notify(&self, event: &Event) {
        self.tasks().notify(event);
    }
}

// These were released before the handles. New code uses the handles.
#[doc(hidden)]
impl Context {
    /// [`Pins::drive`](crate::Pins::drive).
    #[inline]
    pub fn drive(&self, pin: &Pin, value: u64) {
        self.pins().drive(pin, value);
    }

    /// [`Pins::set`](crate::Pins::set).
    #[inline]
    pub fn set(&self, pin: &Pin, value: u64) {
        self.pins().set(pin, value);
    }

    /// [`Pins::until`](crate::Pins::until).
    #[inline]
    pub fn until_pins<T>(
        &self,
        pins: &[&Pin],
        ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        self.pins().until(pins, ready)
    }

    /// [`Pins::until_value`](crate::Pins::until_value).
    pub async fn until_value(&self, pin: &Pin, value: u64) {
        self.pins().until_value(pin, value).await;
    }

    /// [`Clocks::find`](crate::Clocks::find).
    #[inline]
    pub fn clock(&self, name: &str) -> Option<ClockId> {
        self.clocks().find(name)
    }

    /// [`Clocks::period`](crate::Clocks::period).
    #[inline]
    pub fn period(&self, clock: ClockId) -> Option<Time> {
        self.clocks().period(clock)
    }

    /// [`Clocks::rising_edge`](crate::Clocks::rising_edge).
    #[inline]
    pub fn rising_edge(&self, clock: ClockId) -> impl Future<Output = ()> {
        self.clocks().rising_edge(clock)
    }

    /// [`Link::partner`](crate::Link::partner).
    #[inline]
    pub fn partner(&self) -> Ref<'_, Partner> {
        self.link().partner()
    }

    /// [`Link::monitor`](crate::Link::monitor).
    #[inline]
    pub fn monitor(&self) -> Ref<'_, Monitor> {
        self.link().monitor()
    }

    /// [`Link::with_partner`](crate::Link::with_partner).
    #[inline]
    pub fn with_partner<T>(&self, act: impl FnOnce(&mut Partner, Time) -> T) -> T {
        self.link().with_partner(act)
    }

    /// [`Link::configure_partner`](crate::Link::configure_partner).
    #[inline]
    pub fn configure_partner(&self, change: impl FnOnce(&mut Settings)) {
        self.link().configure_partner(change);
    }

    /// [`Link::enforce`](crate::Link::enforce).
    #[inline]
    pub fn enforce(&self, rule: Rule, enforced: bool) {
        self.link().enforce(rule, enforced);
    }

    /// [`Link::until_partner`](crate::Link::until_partner).
    #[inline]
    pub fn until_partner<T>(
        &self,
        changes: Changes,
        attempt: impl FnMut(&mut Partner, Time) -> Option<T>,
    ) -> impl Future<Output = T> {
        self.link().until_partner(changes, attempt)
    }

    /// [`Link::until_wires`](crate::Link::until_wires).
    #[inline]
    pub fn until_wires<T>(
        &self,
        ready: impl FnMut(&Monitor) -> Option<T>,
    ) -> impl Future<Output = T> {
        self.link().until_wires(ready)
    }
}
