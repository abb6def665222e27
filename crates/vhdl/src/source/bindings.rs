//! `for all : brush use entity work.painter;`, which makes a component stand for an entity.

use super::syntax::{Instantiation, Syntax};
use std::ops::Range;

pub struct Binding {
    /// From `for` to the `;`.
    pub extent: Range<usize>,
    pub component: usize,
    pub entity: usize,
}

impl Binding {
    pub fn all(syntax: &Syntax, range: Range<usize>) -> Vec<Self> {
        let uses = range.filter(|&at| syntax.reads(at, &["use", "entity"]));
        uses.filter_map(|at| {
            Some(Self {
                extent: (0..at).rfind(|&at| syntax.key(at) == "for")?..syntax.end_of(at) + 1,
                component: at - 1,
                entity: at + if syntax.key(at + 3) == "." { 4 } else { 2 },
            })
        })
        .collect()
    }

    pub fn binds(&self, syntax: &Syntax, instance: &Instantiation) -> bool {
        let labels = ["all", "others", syntax.key(instance.label)];
        syntax.key(self.component) == syntax.key(instance.name)
            && (self.extent.start..self.component).any(|at| labels.contains(&syntax.key(at)))
    }
}
