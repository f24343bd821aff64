//! The files of a folder that hold entries.

use std::fs;
use std::path::{Path, PathBuf};

use super::compression::Compression;
use crate::failure::{Fallible, cannot};
use crate::format::name::Name;

/// Whether the path stands for it.
pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

#[derive(Clone)]
pub(crate) struct Listed {
    pub path: PathBuf,
    /// Without its extensions.
    pub stem: String,
    /// `None` unless it is named as a segment is.
    pub name: Option<Name>,
    /// As its name says.
    pub compression: Compression,
    /// 0 where that is not known.
    pub bytes: u64,
}

impl Listed {
    /// A file by itself, whose name means nothing.
    pub fn alone(path: &Path) -> Self {
        let bytes: u64 = fs::metadata(path).map_or(0, |own| own.len());
        Self {
            path: path.into(),
            stem: String::new(),
            name: None,
            compression: Compression::None,
            bytes,
        }
    }

    pub fn as_stored(&self, compression: Compression) -> PathBuf {
        self.path
            .with_file_name(format!("{}{}", self.stem, compression.extension()))
    }

    /// Its other forms. A compressor leaves one if it is told to, or is cut off.
    pub fn twins(&self) -> impl Iterator<Item = PathBuf> {
        let all = Compression::ALL.into_iter().map(|own| self.as_stored(own));
        all.filter(|own| !self.stem.is_empty() && *own != self.path && own.exists())
    }

    /// The number of its last entry, as far as the next file's name tells.
    pub fn last_before(next: Option<&Self>) -> u64 {
        next.and_then(|own| own.name)
            .map_or(u64::MAX, |own| own.first - 1)
    }
}

/// In the order of their names. Of twins, the plain one is listed.
pub(crate) fn list(folder: &Path) -> Fallible<Vec<Listed>> {
    let mut all: Vec<Listed> = Vec::new();
    for item in fs::read_dir(folder).map_err(cannot("read", folder))? {
        let item: fs::DirEntry = item.map_err(cannot("read", folder))?;
        let name: String = item.file_name().to_string_lossy().into();
        let mut forms = Compression::ALL
            .into_iter()
            .filter(|_| !name.starts_with('.'));
        if let Some((stem, compression)) =
            forms.find_map(|own| Some((name.strip_suffix(own.extension())?, own)))
        {
            all.push(Listed {
                stem: stem.into(),
                name: Name::parse(stem),
                compression,
                ..Listed::alone(&item.path())
            });
        }
    }
    all.sort_by(|a, b| (&a.stem, a.compression).cmp(&(&b.stem, b.compression)));
    all.dedup_by(|later, earlier| later.stem == earlier.stem);
    Ok(all)
}
