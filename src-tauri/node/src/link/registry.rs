//! The kinds of link that a node has.

use std::{
    any::Any,
    path::{Path, PathBuf},
};

use futures_util::{
    FutureExt,
    future::{BoxFuture, LocalBoxFuture},
};

use super::{Context, Endpoint, Link, PortCheck};
use crate::{
    api::{Failure, Finding, LinkDetails, TypeScript},
    settings::{self, Check, NodeSettings, Schema, SettingsError, SettingsFile},
};

/// The kinds of link that a node has, in the order in which they start.
#[derive(Clone, Debug, Default)]
pub struct Registry(Vec<Kind>);

type Start = fn(&SettingsFile, &Context) -> Result<Box<dyn Running>, SettingsError>;

/// One implementation of [`Link`], without its type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kind {
    pub(crate) key: &'static str,
    check_settings: Check,
    pub(crate) start: Start,
    pub(crate) ports: fn(&SettingsFile) -> Vec<PortCheck>,
    pub(crate) check: fn(&SettingsFile) -> BoxFuture<'static, Vec<Finding>>,
    /// Declares its status in TypeScript, and gives the name of that type.
    pub(crate) status_type: fn(&mut TypeScript) -> String,
}

/// A link that has started, with its settings.
pub(crate) trait Running {
    fn link(&self) -> &dyn Any;
    fn read_settings(&mut self, file: &SettingsFile) -> Result<(), SettingsError>;
    fn configure(&mut self, node: &Context);
    fn endpoints(&self, node: &Context) -> Vec<Endpoint>;
    fn add_status(&self, node: &Context, details: &mut LinkDetails);
    fn stop(self: Box<Self>) -> LocalBoxFuture<'static, ()>;
}

impl Registry {
    /// Adds a kind of link.
    pub fn with<L: Link>(mut self) -> Self {
        self.0.push(Kind {
            key: L::KEY,
            check_settings: |root| L::read_settings(root).map(drop),
            start: |file, node| {
                let settings = file.read(L::read_settings)?;
                Ok(Box::new((L::start(&settings, node), settings)))
            },
            ports: |file| file.read(L::read_settings).iter().flat_map(L::ports).collect(),
            check: |file| {
                let checking = file.read(L::read_settings).map(L::check);
                async { if let Ok(checking) = checking { checking.await } else { Vec::new() } }
                    .boxed()
            },
            status_type: TypeScript::name_of::<L::Status>,
        });
        self
    }

    /// The file that holds the mission key, if the settings at `config` name one.
    pub fn key_file(&self, config: &Path) -> Result<Option<PathBuf>, Failure> {
        Ok(self.schema().load(config)?.read(settings::key_file)?)
    }

    pub(crate) fn kinds(&self) -> &[Kind] {
        &self.0
    }

    pub(crate) fn schema(&self) -> Schema {
        let own: [Check; 2] =
            [|root| NodeSettings::read(root).map(drop), |root| settings::key_file(root).map(drop)];
        Schema::new(self.0.iter().map(|kind| kind.check_settings).chain(own).collect())
    }
}

impl<L: Link> Running for (L, L::Settings) {
    fn link(&self) -> &dyn Any {
        &self.0
    }

    fn read_settings(&mut self, file: &SettingsFile) -> Result<(), SettingsError> {
        file.read(L::read_settings).map(|settings| self.1 = settings)
    }

    fn configure(&mut self, node: &Context) {
        self.0.configure(&self.1, node);
    }

    fn endpoints(&self, node: &Context) -> Vec<Endpoint> {
        self.0.endpoints(&self.1, node)
    }

    fn add_status(&self, node: &Context, details: &mut LinkDetails) {
        details.insert(L::KEY, self.0.status(&self.1, node));
    }

    fn stop(self: Box<Self>) -> LocalBoxFuture<'static, ()> {
        self.0.stop().boxed_local()
    }
}
