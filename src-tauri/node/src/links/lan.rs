//! The LAN link, and `[lan]`.

use picket_links::lan::{self, LanConfig, LanStatus};

use crate::{
    api::ProblemKind,
    link::{Context, Endpoint, Link, LinkId, LinkProfile, LinkTask, PortCheck, Trust},
    settings::{ParseError, Section, any},
};

/// The `[lan]` section.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LanSettings {
    /// The link is on.
    pub enabled: bool,
    /// The interfaces to use. None means all.
    pub interfaces: Vec<String>,
}

/// Plain TAK multicast and direct TCP.
#[derive(Debug)]
pub struct Lan(LinkTask<LanConfig, LanStatus>);

impl Link for Lan {
    const KEY: &'static str = "lan";
    type Settings = LanSettings;
    type Status = LanStatus;

    fn read_settings(root: &Section<'_>) -> Result<LanSettings, ParseError> {
        let section = root.section("lan")?;
        Ok(LanSettings {
            enabled: section.is_enabled()?,
            interfaces: section.texts("interfaces", any)?,
        })
    }

    fn start(settings: &LanSettings, node: &Context) -> Self {
        Self(lan::spawn(node.operator.uid.clone(), config(settings, node), &node.events))
    }

    fn configure(&mut self, settings: &LanSettings, node: &Context) {
        self.0.configure(config(settings, node));
    }

    fn endpoints(&self, settings: &LanSettings, _: &Context) -> Vec<Endpoint> {
        let endpoint = Endpoint::new(LinkId::Lan, "The LAN link", LinkProfile::new(Trust::Open));
        let mut endpoint = endpoint.with_enabled(settings.enabled).with_task(&self.0);
        let status = self.0.status.borrow();
        for interface in &status.interfaces {
            endpoint = endpoint.with_problem(ProblemKind::Interface, interface.problem.clone());
        }
        let is_idle = status.enabled && status.interfaces.iter().all(|it| it.endpoint.is_none());
        let idle = is_idle.then(|| "no chosen interface is usable yet; waiting for one".into());
        vec![endpoint.with_problem(ProblemKind::Other, idle)]
    }

    fn status(&self, _: &LanSettings, _: &Context) -> LanStatus {
        self.0.status.borrow().clone()
    }

    fn ports(settings: &LanSettings) -> Vec<PortCheck> {
        Vec::from_iter(settings.enabled.then(|| PortCheck::new(|| lan::try_ports().err())))
    }
}

fn config(LanSettings { enabled, interfaces }: &LanSettings, node: &Context) -> LanConfig {
    LanConfig { enabled: *enabled, interfaces: interfaces.clone(), mode: node.mode }
}
