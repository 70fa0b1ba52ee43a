//! Collects the TypeScript declarations of Rust types.

use std::collections::{BTreeMap, BTreeSet};

use ts_rs::{Config, TS, TypeVisitor};

pub(crate) struct TypeScript {
    config: Config,
    /// By name. Two types with one name give two declarations, which the page's check refuses.
    declarations: BTreeMap<String, BTreeSet<String>>,
}

impl TypeScript {
    pub(crate) fn new() -> Self {
        Self { config: Config::new().with_large_int("number"), declarations: BTreeMap::new() }
    }

    /// Declares `T` and all that it uses, and gives how TypeScript writes it.
    pub(crate) fn name_of<T: TS + 'static>(&mut self) -> String {
        self.visit::<T>();
        T::visit_generics(self);
        T::name(&self.config)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.declarations.keys().map(String::as_str)
    }

    pub(crate) fn declarations(&self) -> String {
        self.declarations.values().flatten().map(String::as_str).collect()
    }
}

impl TypeVisitor for TypeScript {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if T::output_path().is_none() {
            return;
        }
        let declaration =
            format!("\n{}export {}\n", T::docs().unwrap_or_default(), T::decl(&self.config));
        if self
            .declarations
            .entry(T::ident(&self.config))
            .or_default()
            .insert(declaration.replace(" \n", "\n"))
        {
            T::visit_dependencies(self);
        }
    }
}
