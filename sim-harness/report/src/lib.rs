//! Stored spwsim results, and the reports made from them.
