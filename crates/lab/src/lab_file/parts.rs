//! Splitting a lab by what is built. Each part is then a lab of its own, with some of the requirements.

use super::read::{LabFile, Reader};
use super::target::Target;
use anyhow::Result;
use serde::Deserialize;
use toml::Spanned;
use toml::de::DeValue;

/// The requirements that have one target.
pub(super) struct Part<'a> {
    /// The label of the first, or nothing if the target is the lab's own.
    pub name: String,
    pub target: Target,
    pub has_own_top: bool,
    pub borrows_its_picture: bool,
    pub requirements: Vec<&'a Spanned<DeValue<'a>>>,
}

#[derive(Deserialize)]
struct Heading {
    label: Spanned<String>,
    #[serde(default)]
    by_hand: bool,
}

impl Reader<'_> {
    /// If it has several parts, it builds what the first does, and has the requirements of all.
    pub(super) fn whole(&self) -> Result<LabFile> {
        let keys = self.keys()?;
        let labs = self.target(&self.value(keys.clone())?, &Target::default())?;
        let part = |name: &str, target: Target| Part {
            name: name.to_owned(),
            has_own_top: target.top != labs.top,
            borrows_its_picture: target.top != labs.top && target.picture == labs.picture,
            target,
            requirements: Vec::new(),
        };
        let (mut parts, mut by_hand) = (vec![part("", labs.clone())], Vec::new());
        let mut labels = Vec::new();
        let tables = keys.get_ref().get("requirement");
        let tables = tables.and_then(|all| all.get_ref().as_array());
        for table in tables.into_iter().flatten() {
            let heading: Heading = self.value(table.clone())?;
            let target = self.target(&self.value(table.clone())?, &labs)?;
            if heading.by_hand {
                by_hand.push(table);
            } else if let Some(part) = parts.iter_mut().find(|part| part.target == target) {
                part.requirements.push(table);
            } else {
                let mut part = part(heading.label.get_ref(), target);
                part.requirements.push(table);
                parts.push(part);
            }
            labels.push(heading.label);
        }
        if parts.len() > 1 && parts[0].requirements.is_empty() && labs.top.is_none() {
            parts.remove(0);
        }
        parts[0].requirements.append(&mut by_hand);
        parts[0].requirements.sort_by_key(|it| it.span().start);

        let files = parts.iter().map(|part| self.lab(&keys, part));
        let mut files = files.collect::<Result<Vec<_>>>()?;
        if let Some(points) = keys.get_ref().get("points")
            && files.iter().all(|file| file.timing.is_of_cells())
        {
            let what = "a plot interface has no timing and no blanking to give points for; leave out [points]";
            return Err(self.mistake(points.span(), what));
        }
        let mut whole = files[0].clone();
        if files.len() == 1 {
            return Ok(whole);
        }
        whole.requirements.clear();
        for written in &labels {
            let label = self.at(written, |label| whole.free_label(label))?;
            let mut rows = files.iter().flat_map(|file| &file.requirements);
            (whole.requirements).extend(rows.find(|row| row.label == label).cloned());
        }
        whole.cases = files.iter().flat_map(|file| file.cases.clone()).collect();
        for file in &mut files {
            file.is_one_of_several = true;
        }
        whole.parts = files;
        Ok(whole)
    }
}

impl LabFile {
    /// Its parts, or else itself.
    pub fn each_part(&self) -> &[Self] {
        if self.parts.is_empty() {
            return std::slice::from_ref(self);
        }
        &self.parts
    }
}
