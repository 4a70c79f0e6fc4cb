//! The spwsim scheduler and script components: a program and a model to results.
