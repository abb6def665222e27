//! Where the modules and the instances stand among a design's tokens.

use crate::lexer::{Kind, Token, after_group, code_tokens, items};
use std::ops::Range;

/// Spans of the text, and what takes the place of each.
pub type Edits = Vec<(Range<usize>, String)>;

pub struct Parsed<'a> {
    /// Without the preprocessor's line markers.
    pub tokens: Vec<Token<'a>>,
    pub modules: Vec<ModuleTokens<'a>>,
    pub instances: Vec<InstanceTokens<'a>>,
}

/// Positions here and below count tokens.
pub struct ModuleTokens<'a> {
    pub name: &'a str,
    pub extent: Range<usize>,
    /// Where its list of ports opens, or would.
    pub ports: usize,
}

pub struct InstanceTokens<'a> {
    pub of: Token<'a>,
    pub name: &'a str,
    /// Where each list opens.
    pub parameters: Option<usize>,
    pub ports: usize,
}

impl<'a> Parsed<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut code = Self {
            tokens: code_tokens(text),
            modules: Vec::new(),
            instances: Vec::new(),
        };
        let all = 0..code.tokens.len();
        code.modules = all.clone().filter_map(|at| code.module_at(at)).collect();
        code.instances = all.filter_map(|at| code.instance_at(at)).collect();
        code
    }

    pub fn text(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.text)
    }

    pub fn before(&self, at: usize) -> &'a str {
        self.text(at.wrapping_sub(1))
    }

    pub fn is_word(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|t| t.kind == Kind::Word)
    }

    /// Whether the token at `at` goes on a literal such as `4'b1??0`, which is several tokens.
    pub fn is_in_a_number(&self, at: usize) -> bool {
        let is_digits = |text: &str| text.chars().all(|c| "01xXzZ?_".contains(c));
        let first = (0..at).rfind(|&at| !is_digits(self.text(at))).unwrap_or(0);
        // Only the base may stand apart from the digits.
        let is_base = self.text(first).len() == 2;
        self.text(first).starts_with('\'')
            && (first + 1 + usize::from(is_base)..=at).all(|at| self.gap_before(at).is_empty())
    }

    /// The position after the token at `at`, or after its partner if it opens a bracket.
    pub fn skip(&self, at: usize) -> usize {
        match self.text(at) {
            "(" | "[" | "{" => after_group(&self.tokens, at),
            _ => at + 1,
        }
    }

    /// The first of `ends` outside brackets, or else the bracket that closes around `at`.
    pub fn find(&self, mut at: usize, ends: &[&str]) -> usize {
        while !ends.contains(&self.text(at)) && !["", ")", "endmodule"].contains(&self.text(at)) {
            at = self.skip(at);
        }
        at
    }

    /// The names and values of the declaration that starts at `keyword`. A value may be empty.
    pub fn declared(&self, keyword: usize) -> Vec<(usize, Range<usize>)> {
        let (mut found, mut at) = (Vec::new(), keyword);
        loop {
            let end = self.find(at + 1, &[",", ";"]);
            let equals = self.find(at + 1, &[",", ";", "="]);
            // In a header, a word before the name starts the next declaration.
            let mut after_name = at + 2;
            while self.text(after_name) == "[" {
                after_name = self.skip(after_name);
            }
            if at != keyword && after_name < equals {
                return found;
            }
            if self.is_word(equals - 1) {
                found.push((equals - 1, (equals + 1).min(end)..end));
            }
            if self.text(end) != "," {
                return found;
            }
            at = end;
        }
    }

    /// These tokens on one line.
    pub fn spell(&self, range: Range<usize>) -> String {
        let spelt = range.map(|at| self.gap_before(at).to_owned() + self.text(at));
        spelt.collect()
    }

    pub fn gap_before(&self, at: usize) -> &'static str {
        let touches = at > 0 && self.tokens[at - 1].span().end == self.tokens[at].start;
        if touches { "" } else { " " }
    }

    /// Where these tokens stand in the text.
    pub fn span(&self, range: Range<usize>) -> Range<usize> {
        self.tokens[range.start].start..self.tokens[range.end - 1].span().end
    }

    /// A module's tokens outside its blocks, subroutines and structures, which have names of their own.
    pub fn outer_level(&self, module: &ModuleTokens) -> impl Iterator<Item = usize> {
        let mut depth = 0;
        module.extent.clone().filter(move |&at| {
            match self.text(at) {
                "begin" | "function" | "task" | "{" => depth += 1,
                "end" | "endfunction" | "endtask" | "}" => depth -= 1,
                _ => {}
            }
            depth == 0
        })
    }

    pub fn instances_of(&self, module: &str) -> impl Iterator<Item = &InstanceTokens<'a>> {
        self.instances.iter().filter(move |i| i.of.text == module)
    }

    /// The `name` of each `.name(...)` in the list that opens at `open`.
    pub fn named_in(&self, open: usize) -> Vec<Token<'a>> {
        let name = |item: &[Token<'a>]| match item {
            [dot, name, ..] if dot.text == "." => Some(*name),
            _ => None,
        };
        let items = items(&self.tokens, open);
        items.into_iter().filter_map(name).collect()
    }

    /// The parameters that an instance sets by name, in its own list or with `defparam`.
    pub fn overrides(&self, instance: &InstanceTokens) -> Vec<Token<'a>> {
        let mut found = (instance.parameters).map_or(Vec::new(), |open| self.named_in(open));
        let around = (self.modules.iter()).find(|module| module.extent.contains(&instance.ports));
        for at in around.map_or(0..0, |module| module.extent.clone()) {
            if ["defparam", ","].contains(&self.before(at))
                && [self.text(at), self.text(at + 1), self.text(at + 3)]
                    == [instance.name, ".", "="]
            {
                found.push(self.tokens[at + 2]);
            }
        }
        found
    }

    fn module_at(&self, start: usize) -> Option<ModuleTokens<'a>> {
        if self.text(start) != "module" {
            return None;
        }
        let is_end = |at: &usize| ["endmodule", "module"].contains(&self.text(*at));
        let end = (start + 1..self.tokens.len()).find(is_end)?;
        let mut ports = start + 2;
        while self.text(ports) == "import" {
            ports = self.find(ports, &[";"]) + 1;
        }
        if self.text(ports) == "#" {
            ports = self.skip(ports + 1);
        }
        Some(ModuleTokens {
            name: self.text(start + 1),
            extent: start..end,
            ports,
        })
    }

    /// This also takes `else if (` for an instance, but of no module that exists.
    fn instance_at(&self, start: usize) -> Option<InstanceTokens<'a>> {
        if !self.is_word(start) {
            return None;
        }
        let has_parameters = self.text(start + 1) == "#";
        let name = if has_parameters {
            self.skip(start + 2)
        } else {
            start + 1
        };
        let mut ports = name + 1;
        while self.text(ports) == "[" {
            ports = self.skip(ports);
        }
        (self.is_word(name) && self.text(ports) == "(").then(|| InstanceTokens {
            of: self.tokens[start],
            name: self.text(name),
            parameters: has_parameters.then_some(start + 2),
            ports,
        })
    }
}
