//! What the kernel lets a program touch.

use anyhow::Result;
use std::env;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// The variable that names more folders for the tools to read.
pub(crate) const MORE_TOOLS: &str = "VGABENCH_TOOLS";

const SYSTEM: &str = "/usr /bin /sbin /lib /lib32 /lib64 /etc /opt /nix/store /gnu/store \
    /home/linuxbrew/.linuxbrew /sys/devices/system/cpu /sys/fs/cgroup /dev/urandom";
const PROGRAMS: &str = "verilator ghdl c++ g++ clang++ as ld perl bash";
const LISTS_OF_FOLDERS: &str = "VERILATOR_ROOT GHDL_PREFIX LD_LIBRARY_PATH LIBRARY_PATH CPATH \
    CPLUS_INCLUDE_PATH PERL5LIB";
/// All that tools need of a prefix that is also somebody's home.
const PARTS_OF_A_PREFIX: &str = "bin include lib lib64 libexec share";

/// The system's folders, and the tools' own if they are installed elsewhere.
static TOOLS: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let listed = |name| Vec::from_iter(env::split_paths(&env::var_os(name).unwrap_or_default()));
    let mut all = Vec::from_iter(SYSTEM.split(' ').map(PathBuf::from));
    all.extend(LISTS_OF_FOLDERS.split(' ').flat_map(listed));
    all.extend(listed(MORE_TOOLS));
    let root = env::var_os("VERILATOR_ROOT").map(PathBuf::from);
    let prefix = root.iter().filter(|root| root.ends_with("share/verilator"));
    all.extend(prefix.map(|root| root.join("../..")));
    let compiler = env::var("CXX").unwrap_or_default();
    for name in PROGRAMS.split(' ').chain(compiler.split_whitespace()) {
        let program = on_path(name.as_ref()).and_then(|path| path.canonicalize().ok());
        let Some(folder) = program.as_deref().and_then(Path::parent) else {
            continue;
        };
        // A program in `bin` has its libraries beside that.
        let own = folder.parent().filter(|_| folder.ends_with("bin"));
        let own = own.unwrap_or(folder);
        if env::home_dir().is_some_and(|home| home.starts_with(own)) {
            all.extend(PARTS_OF_A_PREFIX.split(' ').map(|part| own.join(part)));
            all.extend(program);
        } else {
            all.push(own.to_owned());
        }
    }
    all.retain(|path| path.is_absolute() && path.exists());
    all.sort();
    all.dedup();
    all
});

pub fn on_path(program: &Path) -> Option<PathBuf> {
    which::which(program).ok()
}

/// A folder to work in, and what may be read besides that and the tools. There is no network.
#[derive(Clone, Debug, Default)]
pub struct Confinement {
    pub work: Option<PathBuf>,
    pub readable: Vec<PathBuf>,
}

impl Confinement {
    pub fn to(work: &Path) -> Self {
        let (work, readable) = (Some(work.to_owned()), Vec::new());
        Self { work, readable }
    }

    pub fn reading(mut self, path: &Path) -> Self {
        self.readable.push(path.to_owned());
        self
    }

    /// Whether this kernel enforces any of it.
    pub fn is_possible() -> bool {
        let trial = std::thread::spawn(|| Self::default().enter().unwrap_or(false));
        trial.join().unwrap_or(false)
    }

    /// Confines this thread for good, and whatever it starts. Says whether the kernel enforces that.
    #[cfg(target_os = "linux")]
    pub fn enter(&self) -> Result<bool> {
        use landlock::{
            ABI, Access, AccessFs, AccessNet, Ruleset, RulesetAttr, RulesetCreatedAttr,
            RulesetStatus, Scope, path_beneath_rules,
        };
        let abi = ABI::V6;
        let readable = TOOLS.iter().chain(&self.readable);
        let mut writable = vec![Path::new("/dev/null")];
        writable.extend(self.work.as_deref());
        let status = Ruleset::default()
            .handle_access(AccessFs::from_all(abi))?
            .handle_access(AccessNet::from_all(abi))?
            .scope(Scope::from_all(abi))?
            .create()?
            .add_rules(path_beneath_rules(readable, AccessFs::from_read(abi)))?
            .add_rules(path_beneath_rules(writable, AccessFs::from_all(abi)))?
            .restrict_self()?;
        Ok(status.ruleset != RulesetStatus::NotEnforced)
    }

    #[cfg(not(target_os = "linux"))]
    pub fn enter(&self) -> Result<bool> {
        let _ = (&TOOLS, &self.readable);
        Ok(false)
    }
}
