use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use spwsim_model::{BuildOptions, Builder, Device};

use crate::{Project, assert_says, counter, data, get, started, tick};

fn project() -> Project {
    Project::new(&[
        (
            "rtl/core.v",
            "`include \"value.vh\"\nmodule core(output [7:0] q); assign q = `VALUE + 10; endmodule",
        ),
        ("second/value.vh", "`define VALUE 1"),
        ("first/other.vh", ""),
        (
            "device.yaml",
            "{kind: custom, top: core, sources: rtl/core.v, include_dirs: [first, second], outputs: {TIME_OUT: q}}",
        ),
    ])
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths
        .flat_map(
            |path| {
                if path.is_dir() && !path.is_symlink() { files_under(&path) } else { vec![path] }
            },
        )
        .collect()
}

/// A cache of its own that starts with the shared one's runtime, which takes long to compile.
fn private_cache(project: &Project) -> PathBuf {
    counter(&BuildOptions::default());
    let cache = project.root.join("the cache");
    fs::create_dir(&cache).unwrap();
    std::os::unix::fs::symlink(
        spwsim_model::cache_directory().join("runtime"),
        cache.join("runtime"),
    )
    .unwrap();
    cache
}

/// Runs [`child_counts`] in a process of its own.
fn child() -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--exact", "cache::child_counts", "--nocapture"]);
    command
}

#[test]
fn child_counts() {
    let builder = Builder::new().unwrap();
    let model = builder.model(
        &Device::load(&data("counter.yaml")).unwrap().configurations[0],
        &BuildOptions::default(),
    );
    let instance = started(&model.unwrap_or_else(|error| panic!("{error}")));
    tick(&instance).unwrap();
    assert_eq!(get(&instance, "RX_DATA"), 1);
    println!("built {}", builder.models_built());
}

#[test]
fn no_edit_is_missed() {
    let project = project();
    let builder = Builder::new().unwrap();
    assert_eq!(project.output(&builder), 11);
    // The size and the time stay the same.
    let edit = |name: &str, from: &str, to: &str| {
        let path = project.root.join(name);
        let time = path.metadata().unwrap().modified().unwrap();
        project.write(name, fs::read_to_string(&path).unwrap().replace(from, to));
        fs::File::open(path).unwrap().set_modified(time).unwrap();
    };
    edit("rtl/core.v", "10", "20");
    assert_eq!(project.output(&builder), 21);
    edit("second/value.vh", "1", "2");
    assert_eq!(project.output(&builder), 22);
    project.write("first/value.vh", "`define VALUE 1");
    assert_eq!(project.output(&builder), 21);
    fs::remove_file(project.root.join("first/value.vh")).unwrap();
    assert_eq!(project.output(&builder), 22);
}

#[test]
fn the_same_code_is_compiled_once() {
    let project = project();
    let builder = Builder::with_cache(&private_cache(&project)).unwrap();
    assert_eq!((project.output(&builder), builder.models_built()), (11, 1));
    let elsewhere = self::project();
    elsewhere.write("second/value.vh", "`define VALUE (2 - 1)");
    assert_eq!((elsewhere.output(&builder), builder.models_built()), (11, 1));
}

#[test]
fn a_damaged_cache_repairs_itself() {
    let cache_owner = project();
    let cache = private_cache(&cache_owner);
    let run =
        || String::from_utf8(child().env("SPWSIM_CACHE", &cache).output().unwrap().stdout).unwrap();
    assert_says(&run(), &["built 1"]);
    let flip = |path: &PathBuf| {
        let mut bytes = fs::read(path).unwrap();
        let middle = bytes.len() / 2;
        bytes.get_mut(middle).into_iter().for_each(|byte| *byte ^= 1);
        fs::write(path, bytes).unwrap();
    };
    files_under(&cache).iter().filter(|path| path.ends_with("model.so")).for_each(flip);
    fs::remove_dir_all(cache.join("sources")).unwrap();
    assert_says(&run(), &["built 1"]);
    files_under(&cache).iter().filter(|path| !path.is_symlink()).for_each(flip);
    assert_says(&run(), &["built 1"]);
    assert_says(&run(), &["built 0"]);
}

#[test]
fn a_killed_build_leaves_a_cache_that_two_runs_can_share() {
    let cache_owner = project();
    let cache = private_cache(&cache_owner);
    let start = || {
        child().env("SPWSIM_CACHE", &cache).process_group(0).stdout(Stdio::piped()).spawn().unwrap()
    };
    let mut victim = start();
    let compiling =
        || files_under(&cache.join("scratch")).iter().any(|path| path.ends_with("model.cpp"));
    while !compiling() && victim.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    // Its compiler lives on, and writes into a folder that nothing else uses.
    victim.kill().unwrap();
    victim.wait().unwrap();
    let outputs = [start(), start()].map(|run| run.wait_with_output().unwrap());
    assert!(outputs.iter().all(|output| output.status.success()));
    let builds =
        outputs.iter().filter(|output| String::from_utf8_lossy(&output.stdout).contains("built 1"));
    assert!(builds.count() <= 1);
    assert!(!compiling());
    assert_eq!(files_under(&cache.join("locks")), [] as [PathBuf; 0]);
}

#[test]
fn a_missing_or_wrong_tool_is_named_with_its_cure() {
    for (variable, value, expected) in [
        (
            "VERILATOR",
            "/no/such/tool",
            ["VERILATOR names `/no/such/tool`", "apt install verilator"],
        ),
        ("VERILATOR", "false", ["does not run as Verilator", "apt install verilator"]),
        ("CXX", "/no/such/tool", ["CXX names `/no/such/tool`", "apt install g++"]),
        ("SPWSIM_CACHE_SIZE", "lots", ["SPWSIM_CACHE_SIZE is `lots`", "such as `500 MB`"]),
        ("SPWSIM_CACHE", "/dev/null/cache", ["/dev/null/cache", "set SPWSIM_CACHE"]),
    ] {
        let output = child().env(variable, value).output().unwrap();
        assert_says(&String::from_utf8_lossy(&output.stderr), &expected);
    }
}
