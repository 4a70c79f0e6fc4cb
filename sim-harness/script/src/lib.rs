//! The spwsim command-script language: text to a checked program.
