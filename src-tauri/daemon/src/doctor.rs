//! `picketd doctor`.

use anyhow::Result;
use picket_node::{
    PathOptions,
    api::{Finding, Health},
    doctor,
};

use crate::{AlreadySaid, print};

/// Fails if anything that the settings ask for cannot work.
#[tokio::main]
pub(crate) async fn doctor(options: PathOptions) -> Result<()> {
    let findings = doctor::examine(crate::resolve(options)?, None).await;
    for Finding { topic, verdict, detail, remedy } in &findings {
        let (verdict, topic) = (format!("{verdict:?}").to_lowercase(), format!("{topic:?}"));
        print(&format!("{verdict:8} {topic:13} {detail}"))?;
        remedy.iter().try_for_each(|remedy| print(&format!("{:22} {remedy}", "")))?;
    }
    let is_fit = findings.iter().all(|finding| finding.verdict != Health::Bad);
    if is_fit { Ok(()) } else { Err(AlreadySaid.into()) }
}
