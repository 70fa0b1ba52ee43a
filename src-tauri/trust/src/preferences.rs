//! ATAK's `.pref` files, as far as they describe servers.

use picket_cot::{Document, Tag};

use crate::{Address, Error, archive::File};

/// Servers in one file.
const MAX_SERVERS: usize = 16;

/// The entries of all of a file's blocks.
pub(crate) struct Preferences(Vec<(String, String)>);

/// The entries for one server.
pub(crate) struct Stream<'a> {
    preferences: &'a Preferences,
    index: usize,
}

impl Preferences {
    /// `None` if the file is of another kind.
    pub(crate) fn read(file: &File) -> Result<Option<Self>, Error> {
        let document = match Document::parse(&file.bytes) {
            Ok(document) if document.root().is("preferences") => document,
            Err(cause) if file.name.to_ascii_lowercase().ends_with(".pref") => {
                return Err(Error::damaged(file.base_name(), cause));
            }
            Ok(_) | Err(_) => return Ok(None),
        };
        let entries = (document.all("entry"))
            .filter_map(|entry| Some((entry.value("key")?.into(), entry.text().trim().into())));
        Ok(Some(Self(entries.collect())))
    }

    /// Each server that has a connect string, whatever `count` and `enabled` say.
    pub(crate) fn streams(&self) -> impl Iterator<Item = Stream<'_>> {
        let all = (0..MAX_SERVERS).map(|index| Stream { preferences: self, index });
        all.filter(|stream| stream.get("connectString").is_some())
    }

    fn get(&self, key: &str) -> Option<&str> {
        let mut named = self.0.iter().filter(|(found, _)| found.eq_ignore_ascii_case(key));
        named.find(|(_, value)| !value.is_empty()).map(|(_, value)| &**value)
    }

    /// A file for one server, whose certificates are in the files named.
    pub(crate) fn write(name: &str, address: &Address, files: [&str; 2], password: &str) -> String {
        let entry = |key: &str, class: &str, value: &str| {
            let class = format!("class java.lang.{class}");
            Tag::new("entry").set("key", key).set("class", class).text(value)
        };
        let block = |name| Tag::new("preference").set("version", 1).set("name", name);
        // ATAK reads the numbered keys, and iTAK and pytak the plain ones.
        let certificates = |number: &str| {
            let [truststore, client] = files.map(|file| format!("cert/{file}"));
            let keys = ["caLocation", "caPassword", "certificateLocation", "clientPassword"];
            let pairs = keys.into_iter().zip([&*truststore, password, &client, password]);
            pairs
                .map(|(key, value)| entry(&format!("{key}{number}"), "String", value))
                .collect::<Vec<_>>()
        };
        let streams = block("cot_streams")
            .child(entry("count", "Integer", "1"))
            .child(entry("description0", "String", name))
            .child(entry("enabled0", "Boolean", "true"))
            .child(entry("connectString0", "String", &address.to_string()))
            .children(certificates("0"));
        let app = block("com.atakmap.app_preferences").children(certificates(""));
        let root = Tag::new("preferences").child(streams).child(app);
        format!("<?xml version='1.0' standalone='yes'?>\n{root}\n")
    }
}

impl Stream<'_> {
    /// This server's own value, or else the file's default.
    pub(crate) fn get(&self, key: &str) -> Option<&str> {
        let default =
            || self.preferences.get(key).filter(|_| key != "connectString" || self.index == 0);
        self.preferences.get(&format!("{key}{}", self.index)).or_else(default)
    }

    pub(crate) fn flag(&self, key: &str) -> bool {
        self.get(key).is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }
}
