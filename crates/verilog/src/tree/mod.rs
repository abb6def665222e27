//! The syntax tree that every pass reads: scopes, with their declarations, instances and processes.
//!
//! Any text has one, with or without its macros expanded, and however broken. Expressions stay
//! tokens. Every position and range in the tree counts tokens, and not bytes.

mod parser;
mod tokens;

use std::ops::Range;

pub const DIRECTIONS: [&str; 3] = ["input", "output", "inout"];

pub struct Tree {
    text: String,
    tokens: Vec<tokens::Stored>,
    /// Each `` `define ``, `` `ifdef `` and the like, with its macro. The tokens lack these, so
    /// all branches of a condition are read, one after the other.
    pub(crate) directives: Vec<(String, String)>,
    pub scopes: Vec<Scope>,
}

/// A module, package, interface or primitive, or the text between two of them.
#[derive(Default)]
pub struct Scope {
    /// Empty for the text between.
    pub keyword: String,
    pub name: String,
    pub extent: Range<usize>,
    /// Where its list of parameters opens.
    pub parameters: Option<usize>,
    /// Where its list of ports opens, or would.
    pub ports: usize,
    pub declarations: Vec<Declaration>,
    pub instances: Vec<Instance>,
    pub defparams: Vec<Defparam>,
    pub processes: Vec<Process>,
    /// Those that are in no process.
    pub statements: Vec<Statement>,
}

/// `output reg [3:0] a = 0, b`. In a body it starts with a keyword, so one of a user's type is not here.
pub struct Declaration {
    pub level: Level,
    /// All that stands before the first name.
    pub prefix: Range<usize>,
    pub names: Vec<Declarator>,
    /// The token that ends it, which is `;` in a body that compiles.
    pub end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// In the scope's list of ports.
    Header,
    Scope,
    /// Of a function or a task.
    Argument,
    /// In a block, a subroutine or a structure.
    Local,
}

pub struct Declarator {
    pub name: usize,
    pub is_array: bool,
    /// It may be empty.
    pub value: Range<usize>,
}

pub struct Instance {
    /// The module's name.
    pub of: usize,
    pub name: usize,
    pub parameters: Option<List>,
    pub ports: List,
}

/// Connections, parameters or arguments, in brackets.
pub struct List {
    pub open: usize,
    pub items: Vec<Item>,
}

/// `.name(value)`, `.name`, `.*` or a bare value.
pub struct Item {
    pub name: Option<usize>,
    pub value: Range<usize>,
}

/// `defparam path = value`
pub struct Defparam {
    pub path: Range<usize>,
    pub value: Range<usize>,
}

/// An `always`, `initial`, `assign`, `function` or `task`.
pub struct Process {
    pub extent: Range<usize>,
    /// Of a function or a task.
    pub name: Option<usize>,
    /// The name or the brackets that follow an `@` after its keyword.
    pub events: Range<usize>,
    /// At any depth, in the order in which they end.
    pub statements: Vec<Statement>,
}

pub struct Statement {
    pub extent: Range<usize>,
    pub kind: StatementKind,
}

pub enum StatementKind {
    Assignment(Assignment),
    Case(Case),
    /// An `assert`, `assume` or `cover`, with what follows its condition.
    Assertion(Range<usize>),
    /// The declaration of a property or a sequence.
    Property,
    /// Any other that starts with a word, with its arguments. An instance with no name looks the same.
    Call(Option<List>),
}

pub struct Assignment {
    /// One target, or the members of a concatenation.
    pub targets: Vec<Range<usize>>,
    pub is_blocking: bool,
    pub value: Range<usize>,
}

pub struct Case {
    pub subject: Range<usize>,
    pub arms: Vec<Arm>,
}

pub struct Arm {
    pub is_default: bool,
    pub labels: Vec<Range<usize>>,
    pub body: Range<usize>,
    /// Which of the process's statements are in it.
    pub statements: Range<usize>,
}

impl Tree {
    pub fn parse(text: String) -> Self {
        let mut tree = Self::of_tokens(text);
        tree.scopes = parser::scopes(&tree);
        tree
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn modules(&self) -> impl Iterator<Item = &Scope> {
        self.scopes.iter().filter(|scope| scope.keyword == "module")
    }

    pub fn declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.scopes.iter().flat_map(|scope| &scope.declarations)
    }

    pub fn processes(&self) -> impl Iterator<Item = &Process> {
        self.scopes.iter().flat_map(|scope| &scope.processes)
    }

    pub fn instances(&self) -> impl Iterator<Item = &Instance> {
        self.scopes.iter().flat_map(|scope| &scope.instances)
    }

    pub fn instances_of(&self, module: &Scope) -> impl Iterator<Item = &Instance> {
        self.instances()
            .filter(|instance| self.word(instance.of) == module.name)
    }

    /// The first word of a declaration.
    pub fn keyword(&self, declaration: &Declaration) -> &str {
        self.word(declaration.prefix.start)
    }

    /// Whether any of these words is part of a declaration's direction or type.
    pub fn is_declared(&self, declaration: &Declaration, words: &[&str]) -> bool {
        self.find(declaration.prefix.clone(), words) < declaration.prefix.end
    }

    /// The names that a declaration gives to other things than arrays.
    pub fn scalar_names(&self, declaration: &Declaration) -> impl Iterator<Item = &str> {
        declaration.scalars().map(|each| self.word(each.name))
    }

    /// The name and the value of each parameter that an instance sets by name, in its own list or
    /// with `defparam`.
    pub fn overrides(&self, instance: &Instance) -> Vec<(usize, Range<usize>)> {
        let listed = instance.parameters.iter().flat_map(|list| &list.items);
        let mut found =
            Vec::from_iter(listed.filter_map(|item| Some((item.name?, item.value.clone()))));
        let around = (self.scopes.iter()).filter(|scope| scope.extent.contains(&instance.of));
        for Defparam { path, value } in around.flat_map(|scope| &scope.defparams) {
            if path.len() == 3 && self.word(path.start) == self.word(instance.name) {
                found.push((path.end - 1, value.clone()));
            }
        }
        found
    }

    /// The edit that makes an instance set these parameters as well.
    pub fn add_parameters(&self, instance: &Instance, added: &str) -> (Range<usize>, String) {
        let (at, text) = match &instance.parameters {
            Some(list) if list.items.is_empty() => (list.open, format!("({added}")),
            Some(list) => (list.open, format!("({added}, ")),
            None => (
                instance.of,
                format!("{} #({added})", self.word(instance.of)),
            ),
        };
        (self.span_of(at), text)
    }

    /// A scope's processes that are wanted, and the tasks that they call.
    pub(crate) fn with_called_tasks<'s>(
        &self,
        scope: &'s Scope,
        is_wanted: impl Fn(&Process) -> bool,
    ) -> Vec<&'s Process> {
        let (mut found, mut tasks): (Vec<_>, Vec<_>) =
            scope.processes.iter().partition(|each| is_wanted(each));
        tasks.retain(|each| self.word(each.extent.start) == "task");
        let mut next = 0;
        while let Some(&caller) = found.get(next) {
            for statement in &caller.statements {
                let first = self.word(statement.extent.start);
                let is_it =
                    |task: &mut &Process| task.name.is_some_and(|at| self.word(at) == first);
                if matches!(statement.kind, StatementKind::Call(_)) {
                    found.extend(tasks.extract_if(.., is_it));
                }
            }
            next += 1;
        }
        found
    }
}

impl Scope {
    /// Those that are not inside a block, a subroutine or a structure.
    pub fn outer_declarations(&self) -> impl Iterator<Item = &Declaration> {
        let all = self.declarations.iter();
        all.filter(|each| matches!(each.level, Level::Header | Level::Scope))
    }

    /// In its processes and outside them.
    pub fn all_statements(&self) -> impl Iterator<Item = &Statement> {
        let inner = self.processes.iter().flat_map(|each| &each.statements);
        inner.chain(&self.statements)
    }
}

impl Declaration {
    pub fn scalars(&self) -> impl Iterator<Item = &Declarator> {
        self.names.iter().filter(|each| !each.is_array)
    }
}

impl List {
    /// The `name` of each `.name`.
    pub fn names(&self) -> impl Iterator<Item = usize> {
        self.items.iter().filter_map(|item| item.name)
    }
}

impl Process {
    /// Each with the extent of its statement.
    pub fn assignments(&self) -> impl Iterator<Item = (Range<usize>, &Assignment)> {
        self.statements.iter().filter_map(|each| match &each.kind {
            StatementKind::Assignment(assignment) => Some((each.extent.clone(), assignment)),
            _ => None,
        })
    }

    /// Each with the extent of its statement.
    pub fn cases(&self) -> impl Iterator<Item = (Range<usize>, &Case)> {
        self.statements.iter().filter_map(|each| match &each.kind {
            StatementKind::Case(case) => Some((each.extent.clone(), case)),
            _ => None,
        })
    }

    /// The first token of each target that it assigns.
    pub fn assigned(&self) -> impl Iterator<Item = usize> {
        let targets = self.assignments().flat_map(|(_, each)| &each.targets);
        targets.map(|target| target.start)
    }
}
