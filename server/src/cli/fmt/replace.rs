//! Gives a file new content, and keeps its owner, its permissions and its attributes.
//!
//! The content goes to a draft first. If that can be made like the file in all else, it takes the file's place in one
//! step. Otherwise the file is overwritten, and the draft stays until that has worked.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

pub fn replace(path: &Path, content: &[u8]) -> Result<(), String> {
    // tempfile adds the name of its own file to an error, and that file is gone by the time anyone reads it.
    let failure = |what: &str, error: io::Error| format!("{what} ({}), so it is left as it is", error.kind());
    let unwritable = |error| failure("cannot write it", error);
    // Renaming over a link would replace the link.
    let target = fs::canonicalize(path).map_err(unwritable)?;
    let old = fs::metadata(&target).map_err(unwritable)?;
    let folder =
        target.parent().filter(|_| old.is_file()).ok_or("this is not a regular file; format it through `-`")?;
    // Renaming would also get past a file's protection.
    let mut file = File::options().write(true).open(&target).map_err(unwritable)?;

    let draft = tempfile::Builder::new().prefix(".mobilens-").tempfile_in(folder);
    let mut draft =
        draft.map_err(|error| failure(&format!("cannot write in the folder {}", folder.display()), error))?;
    fill(draft.as_file_mut(), content).map_err(unwritable)?;
    if make_alike(draft.as_file(), &file).unwrap_or(false) {
        return draft.persist(&target).map(drop).map_err(|refusal| unwritable(refusal.error));
    }
    fill(&mut file, content).map_err(|error| {
        draft.disable_cleanup(true);
        format!("writing it failed ({}); its whole text is in {}", error.kind(), draft.path().display())
    })
}

/// Truncates last, so that the file keeps its room on a full disk.
fn fill(file: &mut File, content: &[u8]) -> io::Result<()> {
    file.write_all(content)?;
    file.set_len(content.len() as u64)?;
    file.sync_all()
}

/// Gives the draft the file's owner, mode and extended attributes, and tells whether that has worked. The access
/// control list is one of those attributes.
#[cfg(target_os = "linux")]
fn make_alike(draft: &File, file: &File) -> io::Result<bool> {
    use std::collections::BTreeMap;
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    let attributes = |file: &File| -> io::Result<BTreeMap<_, _>> {
        let names = match file.list_xattr() {
            Err(error) if error.kind() == io::ErrorKind::Unsupported => return Ok(BTreeMap::new()),
            names => names?,
        };
        // The kernel derives these from the content.
        let names = names.filter(|name| name != "security.ima" && name != "security.evm");
        names.map(|name| Ok((name.clone(), file.get_xattr(name)?.unwrap_or_default()))).collect()
    };
    let access = |file: &File| file.metadata().map(|it| (it.uid(), it.gid(), it.mode()));

    // The owner comes first and the mode last, so that the draft is never open to more people than the file.
    let (old, wanted, inherited) = (file.metadata()?, attributes(file)?, attributes(draft)?);
    fchown(draft, Some(old.uid()), Some(old.gid()))?;
    for name in inherited.keys().filter(|&name| !wanted.contains_key(name)) {
        draft.remove_xattr(name)?;
    }
    for (name, value) in wanted.iter().filter(|&(name, value)| inherited.get(name) != Some(value)) {
        draft.set_xattr(name, value)?;
    }
    draft.set_permissions(old.permissions())?;
    Ok(access(draft)? == access(file)? && attributes(draft)? == wanted)
}

/// Other systems keep access control lists where only their own interfaces reach.
#[cfg(not(target_os = "linux"))]
fn make_alike(_draft: &File, _file: &File) -> io::Result<bool> {
    Ok(false)
}
