//! Reads typed values from TOML in any letter case, and explains each error with its place.

use std::{
    fmt::Display,
    ops::{Range, RangeInclusive},
    path::{Path, PathBuf},
};

use toml_edit::{Item, Key, TableLike};

use super::{
    keys,
    values::{Named, not_among},
};

/// Something wrong in the file.
#[derive(Debug)]
pub(super) struct ParseError {
    /// Its bytes.
    pub(super) span: Option<Range<usize>>,
    pub(super) message: String,
}

/// A table of the file. One that is absent reads as empty.
pub(super) struct Section<'a> {
    table: Option<&'a dyn TableLike>,
    span: Option<Range<usize>>,
    /// What paths are relative to.
    pub(super) folder: &'a Path,
}

impl<'a> Section<'a> {
    /// The top of the file. Its version is checked first, since a newer file has other keys.
    pub(super) fn root(table: &'a dyn TableLike, folder: &'a Path) -> Result<Self, ParseError> {
        let root = Self { table: Some(table), span: None, folder };
        root.read("version", |item| match item.as_integer() {
            Some(1..=super::VERSION) => Ok(()),
            Some(2..) => Err("a newer Picket wrote this file; update Picket".into()),
            _ => Err(format!("expected {}", super::VERSION)),
        })?;
        root.checked("")
    }

    pub(super) fn is_present(&self) -> bool {
        self.table.is_some()
    }

    /// A error in the section as a whole.
    pub(super) fn error(&self, message: impl ToString) -> ParseError {
        ParseError { span: self.span.clone(), message: message.to_string() }
    }

    pub(super) fn section(&self, name: &str) -> Result<Self, ParseError> {
        let expected = || format!("expected a section, written [{name}] or {name} = {{ … }}");
        let table = self.read(name, |item| item.as_table_like().ok_or_else(expected))?;
        Self { table, span: self.entry(name).and_then(|(key, _)| key.span()), ..*self }
            .checked(name)
    }

    /// Each `[[name]]`.
    pub(super) fn sections(&self, name: &str) -> Result<Vec<Self>, ParseError> {
        let expected = || format!("expected a list of sections, each written [[{name}]]");
        let tables = self.read(name, |item| item.as_array_of_tables().ok_or_else(expected))?;
        let sections = tables.into_iter().flatten().map(|table| Self {
            table: Some(table),
            span: table.span(),
            ..*self
        });
        sections.map(|section| section.checked(name)).collect()
    }

    /// Reads each `[[name]]`, of which there may be `limit`, no two with the same `key`.
    pub(super) fn list<T>(
        &self,
        name: &str,
        limit: usize,
        read: impl Fn(&Self) -> Result<T, ParseError>,
        key: impl Fn(&T) -> String,
    ) -> Result<Vec<T>, ParseError> {
        let mut list = Vec::new();
        for section in self.sections(name)? {
            let entry = read(&section)?;
            if list.len() == limit {
                return Err(section.error(format!("there can be at most {limit} of [[{name}]]")));
            } else if list.iter().any(|earlier| key(earlier) == key(&entry)) {
                return Err(section.error(format!("this [[{name}]] is given twice; keep one")));
            }
            list.push(entry);
        }
        Ok(list)
    }

    pub(super) fn path(&self, key: &str) -> Result<Option<PathBuf>, ParseError> {
        self.text(key, |path| Ok(self.folder.join(path)))
    }

    /// The paths of those of `keys` that are given.
    pub(super) fn paths(&self, keys: &[&str]) -> Result<Vec<PathBuf>, ParseError> {
        keys.iter().filter_map(|key| self.path(key).transpose()).collect()
    }

    pub(super) fn flag(&self, key: &str) -> Result<Option<bool>, ParseError> {
        self.read(key, |item| {
            item.as_bool().ok_or_else(|| "expected true or false, without quotes".into())
        })
    }

    pub(super) fn number(&self, key: &str) -> Result<Option<f64>, ParseError> {
        self.read(key, |item| {
            let number = item.as_float().or_else(|| Some(item.as_integer()? as f64));
            number.ok_or_else(|| "expected a number such as 45.42, without quotes".into())
        })
    }

    pub(super) fn integer<T: TryFrom<i64> + PartialOrd + Display>(
        &self,
        key: &str,
        range: RangeInclusive<T>,
    ) -> Result<Option<T>, ParseError> {
        self.read(key, |item| {
            let number = item.as_integer().and_then(|number| number.try_into().ok());
            let expected =
                || format!("expected a whole number from {} to {}", range.start(), range.end());
            number.filter(|number| range.contains(number)).ok_or_else(expected)
        })
    }

    pub(super) fn text<T>(
        &self,
        key: &str,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<Option<T>, ParseError> {
        self.read(key, |item| parse(item.as_str().ok_or("expected text in quotes")?.trim()))
    }

    pub(super) fn texts<T>(
        &self,
        key: &str,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<Vec<T>, ParseError> {
        const EXPECTED: &str = r#"expected a list of text in quotes, as in ["one", "two"]"#;
        let list = self.read(key, |item| {
            let values = item.as_array().ok_or(EXPECTED)?.iter();
            values.map(|value| parse(value.as_str().ok_or(EXPECTED)?.trim())).collect()
        });
        Ok(list?.unwrap_or_default())
    }

    pub(super) fn choice<T: Named>(&self, key: &str) -> Result<Option<T>, ParseError> {
        self.text(key, |word| {
            let chosen = T::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
            let names: Vec<_> = T::NAMES.iter().map(|(name, _)| *name).collect();
            chosen.map(|(_, value)| *value).ok_or_else(|| not_among(word, &names))
        })
    }

    fn entries(&self) -> impl Iterator<Item = (&'a Key, &'a Item)> {
        self.table
            .into_iter()
            .flat_map(|table| table.iter().filter_map(|(key, _)| table.get_key_value(key)))
    }

    fn entry(&self, name: &str) -> Option<(&'a Key, &'a Item)> {
        self.entries().find(|(key, _)| key.eq_ignore_ascii_case(name))
    }

    fn read<T>(
        &self,
        name: &str,
        read: impl FnOnce(&'a Item) -> Result<T, String>,
    ) -> Result<Option<T>, ParseError> {
        let explain =
            |key: &Key, why| ParseError { span: key.span(), message: format!("{name}: {why}") };
        self.entry(name).map(|(key, item)| read(item).map_err(|why| explain(key, why))).transpose()
    }

    /// Refuses keys that the section does not have, or has twice in different cases.
    fn checked(self, name: &str) -> Result<Self, ParseError> {
        let known = keys::of(name);
        for (key, _) in self.entries() {
            let message = if !known.contains(&&*key.to_ascii_lowercase()) {
                format!("unknown key {:?}; {}", key.get(), keys::remedy(key, known))
            } else if self.entry(key).is_some_and(|(first, _)| first.get() != key.get()) {
                format!("{:?} is given twice; keep one", key.get())
            } else {
                continue;
            };
            return Err(ParseError { span: key.span(), message });
        }
        Ok(self)
    }
}
