//! Whether Windows Firewall lets others connect to a program.

use std::path::Path;

/// What the firewall does on a public network, which is what a new Wi-Fi network counts as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is turned off there.
    Off,
    /// A rule lets the program be reached.
    Allowed,
    /// A rule keeps others from it. That wins over any rule that allows.
    Blocked,
    /// No rule names it, so others cannot reach it.
    Missing,
}

/// `None` on other systems, and where the rules cannot be read.
pub fn check(program: &Path) -> Option<Verdict> {
    let (is_on, rules) = read()?;
    Some(if is_on { judge(&rules, &program.to_string_lossy()) } else { Verdict::Off })
}

/// Whether it is on, and its rules. `netsh` would give them in the user's language.
#[cfg(windows)]
fn read() -> Option<(bool, Vec<String>)> {
    const LOCAL: &str = r"SYSTEM\CurrentControlSet\Services\SharedAccess\Parameters\FirewallPolicy";
    const GROUP_POLICY: &str = r"SOFTWARE\Policies\Microsoft\WindowsFirewall";
    let open = |store, key| windows_registry::LOCAL_MACHINE.open(format!(r"{store}\{key}")).ok();
    let switch = |store| open(store, "PublicProfile")?.get_u32("EnableFirewall").ok();
    let is_on = switch(GROUP_POLICY).or_else(|| switch(LOCAL))? != 0;
    let mut rules = Vec::new();
    for key in [LOCAL, GROUP_POLICY].into_iter().filter_map(|store| open(store, "FirewallRules")) {
        rules.extend(key.values().ok()?.filter_map(|(_, rule)| String::try_from(rule).ok()));
    }
    Some((is_on, rules))
}

#[cfg(not(windows))]
fn read() -> Option<(bool, Vec<String>)> {
    None
}

/// A rule reads `v2.30|Action=Allow|Active=TRUE|Dir=In|App=C:\…|`, as [MS-GPFAS] 2.2.2.19 says.
fn judge(rules: &[String], program: &str) -> Verdict {
    const UDP_AND_TCP: [&str; 2] = ["17", "6"];
    let program = program.trim_start_matches(r"\\?\").to_lowercase();
    let rules: Vec<_> = rules.iter().map(|rule| rule.to_lowercase()).collect();
    let has_rule = |action: &str, protocol: &str| {
        rules.iter().any(|rule| {
            let fields = || rule.split('|').filter_map(|field| field.split_once('='));
            let has = |field: (&str, &str)| fields().any(|found| found == field);
            // A rule that names no profile or protocol holds for all.
            let covers =
                |field: (&str, &str)| has(field) || fields().all(|(name, _)| name != field.0);
            let needed =
                [("app", &*program), ("dir", "in"), ("active", "true"), ("action", action)];
            needed.into_iter().all(has)
                && [("profile", "public"), ("protocol", protocol)].into_iter().all(covers)
        })
    };
    if UDP_AND_TCP.iter().any(|protocol| has_rule("block", protocol)) {
        Verdict::Blocked
    } else if UDP_AND_TCP.iter().all(|protocol| has_rule("allow", protocol)) {
        Verdict::Allowed
    } else {
        Verdict::Missing
    }
}

#[cfg(test)]
mod tests {
    use super::{Verdict::*, *};

    #[test]
    fn only_active_inbound_rules_for_this_program_on_public_networks_count() {
        const ALLOW: &str = "Action=Allow|Active=TRUE|Dir=In";
        let [udp, tcp] =
            [17, 6].map(|it| format!("{ALLOW}|Protocol={it}|Profile=Private|Profile=Public"));
        let table: [(&[&str], Verdict); 8] = [
            (&[], Missing),
            (&[ALLOW], Allowed),
            (&[&udp, &tcp], Allowed),
            (&[&tcp], Missing),
            (&["Action=Allow|Active=TRUE|Dir=In|Profile=Private"], Missing),
            (&["Action=Allow|Active=FALSE|Dir=In", "Action=Allow|Active=TRUE|Dir=Out"], Missing),
            (&[ALLOW, "Action=Block|Active=TRUE|Dir=In|Protocol=17|Profile=Public"], Blocked),
            (&[ALLOW, "Action=Block|Active=TRUE|Dir=In|Profile=Domain"], Allowed),
        ];
        for (fields, expected) in table {
            let rule = |fields| format!(r"v2.30|{fields}|App=C:\users\zoë\picket.exe|Name=Picket|");
            let rules: Vec<_> = fields.iter().map(rule).collect();
            assert_eq!(judge(&rules, r"C:\Users\ZOË\Picket.exe"), expected, "{fields:?}");
            assert_eq!(judge(&rules, r"C:\Users\ZOË\picketd.exe"), Missing);
        }
    }
}
