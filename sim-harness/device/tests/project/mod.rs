//! A folder with a device file in it. The model crate's tests use it too.

use std::fs;
use std::path::PathBuf;

use spwsim_device::Device;

/// A user's folder, with a name that tools and globs find awkward.
pub struct Project {
    pub root: PathBuf,
    _guard: tempfile::TempDir,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let guard = tempfile::tempdir().unwrap();
        let project = Self { root: guard.path().join("my $HOME [é]"), _guard: guard };
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// An error's text, with paths relative to this folder.
    pub fn relative(&self, error: impl ToString) -> String {
        error.to_string().replace(&format!("{}/", self.root.display()), "")
    }

    pub fn device(&self) -> Result<Device, String> {
        Device::load(&self.root.join("device.yaml")).map_err(|errors| self.relative(errors))
    }
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}
