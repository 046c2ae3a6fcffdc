//! The page of each diagnostic code, as a file that an editor can link to.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

use mobilens_ide::Code;
use tower_lsp::lsp_types::Url;

use crate::presentation::manual;

/// The URI of a code's page, or nothing if the user's cache folder cannot be written. The first call writes all the
/// pages.
pub fn link(code: Code) -> Option<Url> {
    static LINKS: LazyLock<HashMap<Code, Url>> = LazyLock::new(|| {
        let chosen = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
        let folder = chosen.or_else(dirs::cache_dir).map(|it| it.join("mobilens").join(env!("CARGO_PKG_VERSION")));
        let link = |&code: &Code| {
            let path = folder.as_ref()?.join(format!("{}.md", code.name()));
            write(&path, &format!("# {}\n\n{}\n", code.name(), manual::section(code))).ok()?;
            Some((code, Url::from_file_path(path).ok()?))
        };
        Code::ALL.iter().filter_map(link).collect()
    });
    LINKS.get(&code).cloned()
}

/// Several servers may run at once, so none may see half a page.
fn write(path: &Path, page: &str) -> io::Result<()> {
    if fs::read_to_string(path).is_ok_and(|written| written == page) {
        return Ok(());
    }
    let folder = path.parent().ok_or(io::ErrorKind::NotFound)?;
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(page.as_bytes())?;
    file.persist(path)?;
    Ok(())
}
