//! Which definitions a top needs, where a project has several of one name.

use super::{Project, Standing, UnitId};
use anyhow::{Result, bail};
use hdl::outline::Instance;
use host::files::{parts_shared, stem};
use pinout::best;
use std::collections::BTreeSet;
use vendor::parts;

/// A definition's claim to be the one that is meant. Earlier fields weigh more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    is_listed: bool,
    is_in_the_users_file: bool,
    has_the_ports_in_use: bool,
    standing: Standing,
    is_beside_the_user: bool,
    folders_shared: usize,
    names_its_file: bool,
    has_the_users_language: bool,
}

impl Project {
    /// The definition that `user` means by `name`, or `None` if it is missing or only declared.
    fn resolve(&self, name: &str, user: UnitId) -> Result<Option<UnitId>> {
        let is_harmless_shell = |id: UnitId| !self.is_vhdl(id) && self.unit(id).ports.is_empty();
        let mut found = Vec::from_iter(self.named(name));
        found.retain(|&id| self.has_body(id) || is_harmless_shell(id));
        if found.iter().any(|&id| !self.is_architecture(id)) {
            found.retain(|&id| !self.is_architecture(id));
        }
        let mut instances = Vec::from_iter(&self.unit(user).instances);
        instances.retain(|instance| instance.of.eq_ignore_ascii_case(name));
        // A core that is only declared may have a namesake with other ports.
        let fits = |id| instances.iter().all(|each| self.has_ports_of(id, each));
        if !found.iter().any(|&id| fits(id)) && self.named(name).any(fits) {
            return Ok(None);
        }
        let rank = |id: &UnitId| {
            let (theirs, users) = (self.path(*id), self.path(user));
            let standing = self.standing(id.0);
            Claim {
                is_listed: standing.is_listed,
                is_in_the_users_file: id.0 == user.0,
                has_the_ports_in_use: fits(*id),
                standing,
                is_beside_the_user: theirs.parent() == users.parent(),
                folders_shared: parts_shared(theirs, users),
                names_its_file: stem(theirs).eq_ignore_ascii_case(name),
                has_the_users_language: self.is_vhdl(*id) == self.is_vhdl(user),
            }
        };
        let found = best(found, rank);
        // Two versions in one file are alternatives under `ifdef`.
        let differs = |id: &&UnitId| {
            id.0 != found[0].0 && self.normalised_text(**id) != self.normalised_text(found[0])
        };
        if let Some(&other) = found.iter().find(differs) {
            bail!(
                "`{name}` is defined differently at {} and at {}; name the source files to use in place of the folder",
                self.place(found[0]),
                self.place(other)
            );
        }
        Ok(found.first().copied())
    }

    fn has_ports_of(&self, id: UnitId, instance: &Instance) -> bool {
        let own = &self.unit(id).ports;
        let is_own = |port: &String| own.iter().any(|(own, _)| own.eq_ignore_ascii_case(port));
        instance.ports.iter().all(is_own)
    }

    /// A unit of the user's may have the name of a vendor's part, and other ports.
    fn is_of_a_part(&self, instance: &Instance) -> bool {
        let ports = Vec::from_iter(instance.ports.iter().map(String::as_str));
        let is_its = |id| self.has_ports_of(id, instance);
        parts::fitting(&instance.of, &ports, instance.positional).is_some()
            && !self.named(&instance.of).any(is_its)
    }

    /// `top` and every unit that it needs, each after those that it needs itself.
    pub fn needed_by(&self, top: UnitId) -> Result<Vec<UnitId>> {
        let mut order = Vec::new();
        self.visit(top, &mut BTreeSet::new(), &mut order)?;
        Ok(order)
    }

    fn visit(
        &self,
        id: UnitId,
        seen: &mut BTreeSet<String>,
        order: &mut Vec<UnitId>,
    ) -> Result<()> {
        let name = &self.unit(id).name;
        if !seen.insert(name.clone()) {
            return Ok(());
        }
        let belongs = |other: &UnitId| {
            other.0 == id.0
                || self.is_vhdl(id) && !self.unit(id).has_body && self.is_architecture(*other)
        };
        let parts: Vec<UnitId> = self.named(name).filter(belongs).collect();
        for &part in &parts {
            let unit = self.unit(part);
            let instances = unit.instances.iter().filter(|it| !self.is_of_a_part(it));
            for used in unit.imports.iter().chain(instances.map(|it| &it.of)) {
                if !seen.contains(used)
                    && let Some(found) = self.resolve(used, part)?
                {
                    self.visit(found, seen, order)?;
                }
            }
        }
        order.extend(parts);
        Ok(())
    }
}
