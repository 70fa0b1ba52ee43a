//! Which keys the settings file has, and where a stray one belongs.
//!
//! Nothing lists them. They are learnt by running every reader on an empty file.

use std::{collections::BTreeMap, ops::Range, path::PathBuf};

use toml_edit::{Item, TableLike};

use super::values::nearest;

/// What a key holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Value,
    /// It names a file. A front end may not set it.
    Path,
    /// The same, and a wipe erases that file.
    SecretPath,
    Section,
    List,
}

/// The keys of each section, by its path such as `identity.position`. The top has the empty path.
#[derive(Debug, Default)]
pub(super) struct Keys(BTreeMap<String, Vec<(&'static str, Kind)>>);

impl Keys {
    pub(super) fn learn(&mut self, section: &str, key: &'static str, kind: Kind) {
        if self.kind(section, key).is_none() {
            self.0.entry(section.into()).or_default().push((key, kind));
        }
    }

    pub(super) fn kind(&self, section: &str, key: &str) -> Option<Kind> {
        let found = self.0.get(section)?.iter().find(|(known, _)| known.eq_ignore_ascii_case(key));
        found.map(|(_, kind)| *kind)
    }

    /// The place of the first key that is unknown or is given twice, and what to do about it.
    pub(super) fn find_stray(
        &self,
        root: &dyn TableLike,
    ) -> Option<(Option<Range<usize>>, String)> {
        self.tables("", root).into_iter().find_map(|(section, table)| {
            table.iter().enumerate().find_map(|(index, (key, _))| {
                let message = if self.kind(&section, key).is_none() {
                    format!("unknown key {key:?}; {}", self.remedy(&section, key))
                } else if table.iter().take(index).any(|(other, _)| other.eq_ignore_ascii_case(key))
                {
                    format!("{key:?} is given twice; keep one")
                } else {
                    return None;
                };
                Some((table.key(key)?.span(), message))
            })
        })
    }

    /// The values of all keys of one `kind`.
    pub(super) fn paths(&self, root: &dyn TableLike, kind: Kind) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        for (section, table) in self.tables("", root) {
            let items = table.iter().filter(|(key, _)| self.kind(&section, key) == Some(kind));
            paths.extend(items.filter_map(|(_, item)| Some(PathBuf::from(item.as_str()?.trim()))));
        }
        paths
    }

    /// `table` and every known section in it, each with its path.
    fn tables<'a>(
        &self,
        section: &str,
        table: &'a dyn TableLike,
    ) -> Vec<(String, &'a dyn TableLike)> {
        let mut all = vec![(section.to_owned(), table)];
        for (key, item) in table.iter() {
            let inner: Vec<&dyn TableLike> = match (self.kind(section, key), item) {
                (Some(Kind::List), Item::ArrayOfTables(list)) => {
                    list.iter().map(|it| it as _).collect()
                }
                (Some(Kind::Section), _) => item.as_table_like().into_iter().collect(),
                _ => continue,
            };
            let path = join(section, &key.to_ascii_lowercase());
            all.extend(inner.into_iter().flat_map(|table| self.tables(&path, table)));
        }
        all
    }

    fn names(&self, section: &str) -> Vec<&'static str> {
        self.0.get(section).into_iter().flatten().map(|(name, _)| *name).collect()
    }

    fn remedy(&self, section: &str, key: &str) -> String {
        let depth = |path: &&String| path.matches('.').count();
        let homes = || self.0.keys().filter(|path| self.kind(path, key).is_some());
        let mut nearest_homes =
            homes().filter(|path| Some(depth(path)) == homes().map(|it| depth(&it)).min());
        let only_home = nearest_homes.next().filter(|_| nearest_homes.next().is_none());
        let known = self.names(section);
        match (only_home.map(|home| (&**home, home.rsplit_once('.'))), nearest(key, &known)) {
            (Some(("", _)), _) => "it belongs at the top of the file, before any [section]".into(),
            (Some((home, Some((parent, name)))), _) => {
                format!(
                    "write {name} = {{ {} = … }} under [{parent}]",
                    self.names(home).join(" = …, ")
                )
            }
            (Some((home, None)), _) => format!("it belongs under [{home}]"),
            (None, Some(meant)) => format!("did you mean {meant:?}?"),
            (None, None) => format!("the keys here are {}", known.join(", ")),
        }
    }
}

pub(super) fn join(section: &str, key: &str) -> String {
    if section.is_empty() { key.into() } else { format!("{section}.{key}") }
}
