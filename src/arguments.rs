//! The spellings of other tools' flags that the command takes too.

use std::ffi::OsString;

/// The flags of the UoD runner, and what they are called here.
const UOD_FLAGS: [(&str, &str); 5] = [
    ("-help", "--help"),
    ("-config", "--config"),
    ("-config_range", "--config-range"),
    ("-cover", "--cover"),
    ("-logwlf", "--waves"),
];

/// The flags of Register Wizard, which `regmap` takes with one dash as well as two.
const REGISTER_WIZARD_FLAGS: [&str; 7] =
    ["-module", "-initial", "-no-rtl", "-no-tb", "-no-sw", "-no-doc", "-debug"];

/// Rewrites the UoD runner's flags. Given without a command, they mean `regress`.
pub(crate) fn translated(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut words: Vec<OsString> = Vec::new();
    for mut word in arguments {
        if words.get(1).is_some_and(|command| command == "regmap")
            && REGISTER_WIZARD_FLAGS.iter().any(|flag| word == *flag)
        {
            word = format!("-{}", word.display()).into();
        }
        let flag = UOD_FLAGS.iter().find(|(old, _)| word == *old && !words.contains(&"--".into()));
        if words.len() == 1 && flag.is_some_and(|(old, _)| *old != "-help") {
            words.push("regress".into());
        }
        // `--netlist` may stand alone, and a script after it is not its file.
        let is_script = word.to_string_lossy().to_lowercase().ends_with(".cmd");
        if is_script && words.last().is_some_and(|last| last == "--netlist") {
            words.insert(words.len() - 1, word);
            continue;
        }
        words.push(flag.map_or(word, |(_, new)| new.into()));
    }
    words
}
