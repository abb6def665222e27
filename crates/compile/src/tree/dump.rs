//! Reading the text of Verilator's tree. A line is a node, such as
//!
//! ```text
//! 1:2:1: VARREF 0x55d0 <e12> {c16ar} @dt=0x55e0@(w9)  x [RV] <- VAR 0x55f0 ...
//! ```
//!
//! which has its path from the root, kind, address, place, type, name and whatever it refers to.
//! It is stored with only the length and the last step of that path, as `3:1`.

use circuit::Place;
use itertools::Itertools;
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};

pub(super) fn compact(dump: File, copy: File) -> io::Result<()> {
    let mut out = BufWriter::new(copy);
    for line in BufReader::new(dump).split(b'\n') {
        let line = line?;
        let line = line.trim_ascii_start();
        let (path, rest) = line.split_at(line.iter().position(|&byte| byte == b' ').unwrap_or(0));
        if let [.., slot @ b'0'..=b'9', b':'] = path {
            write!(out, "{}:{}", path.len() / 2, char::from(*slot))?;
            out.write_all(rest)?;
            writeln!(out)?;
        }
    }
    out.flush()
}

pub(super) struct Entry<'a> {
    pub kind: &'a str,
    pub address: &'a str,
    pub place: Place,
    pub width: u32,
    pub is_signed: bool,
    /// The address of its type.
    type_address: &'a str,
    /// What follows the width in its type, such as `u[0:3]`.
    pub shape: &'a str,
    /// Its name, then its flags.
    pub rest: &'a str,
    /// Which of its parent's lists it is in.
    pub slot: u8,
    children: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Dump<'a> {
    entries: Vec<Entry<'a>>,
    by_address: HashMap<&'a str, usize>,
}

impl<'a> Dump<'a> {
    pub fn read(text: &'a str) -> Self {
        let mut dump = Self::default();
        let mut ancestors: Vec<usize> = Vec::new();
        for (depth, entry) in text.lines().filter_map(Entry::read) {
            let index = dump.entries.len();
            ancestors.truncate(depth - 1);
            if let Some(&parent) = ancestors.last() {
                dump.entries[parent].children.push(index);
            }
            ancestors.push(index);
            if ["VAR", "MODULE", "IFACE", "FUNC", "TASK", "ENUMITEM"].contains(&entry.kind)
                || entry.kind.ends_with("DTYPE")
            {
                dump.by_address.insert(entry.address, index);
            }
            dump.entries.push(entry);
        }
        dump
    }

    pub fn module_named(&self, name: &str) -> Option<&Entry<'a>> {
        let mut modules = self.entries.iter().filter(|entry| entry.kind == "MODULE");
        modules.find(|module| module.name() == name)
    }

    pub fn children(&self, entry: &Entry) -> Vec<&Entry<'a>> {
        let children = entry.children.iter();
        children.map(|&child| &self.entries[child]).collect()
    }

    pub fn slot(&self, entry: &Entry, slot: u8) -> Vec<&Entry<'a>> {
        let mut children = self.children(entry);
        children.retain(|child| child.slot == slot);
        children
    }

    /// The declaration that an entry refers to.
    pub fn target(&self, entry: &Entry) -> Option<&Entry<'a>> {
        let address = entry.rest.split(' ').find(|word| word.starts_with("0x"))?;
        Some(&self.entries[*self.by_address.get(address)?])
    }

    /// The type that a type is made of, or else the one that an entry has.
    pub fn type_of(&self, entry: &Entry) -> Option<&Entry<'a>> {
        let inner = entry
            .rest
            .split_once("refdt=")
            .and_then(|it| it.1.split('(').next());
        Some(&self.entries[*self.by_address.get(inner.unwrap_or(entry.type_address))?])
    }

    /// An entry, all that is below it, and the same of every function or task that those call.
    pub fn all_within(&'a self, entry: &'a Entry) -> Vec<&'a Entry<'a>> {
        let (mut all, mut called, mut next) = (vec![entry], Vec::new(), 0);
        while let Some(&entry) = all.get(next) {
            all.extend(self.children(entry));
            if ["FUNCREF", "TASKREF"].contains(&entry.kind)
                && let Some(body) = self.target(entry)
                && !called.contains(&body.address)
            {
                called.push(body.address);
                all.push(body);
            }
            next += 1;
        }
        all
    }
}

impl<'a> Entry<'a> {
    /// With its depth, from 1.
    fn read(line: &'a str) -> Option<(usize, Self)> {
        let (path, kind, address, rest) = line.splitn(4, ' ').collect_tuple()?;
        let (depth, slot) = path.split_once(':')?;
        let (place, mut rest) = rest.split_once('{')?.1.split_once('}')?;
        let (mut width, mut shape, mut is_signed, mut type_address) = (0, "", false, "");
        // A node may have flags of a pass before its type.
        let head = rest.split("  ").next().unwrap_or_default();
        if let Some((before, typed)) = head.split_once("@(") {
            let (size, after) = typed.split_once(')')?;
            let digits = size.rsplit_once('w').map_or("", |(_, digits)| digits);
            let digits = digits.trim_start_matches('u').split('/').next();
            width = digits.and_then(|digits| digits.parse().ok()).unwrap_or(0);
            is_signed = size.contains("sw") || size.contains("snw");
            type_address = before.rsplit('=').next().unwrap_or_default();
            shape = after.split(' ').next().unwrap_or_default();
            rest = &rest[before.len() + 2 + size.len() + 1 + shape.len()..];
        }
        let entry = Self {
            kind,
            address,
            place: read_place(place)?,
            width,
            is_signed,
            type_address,
            shape,
            rest,
            slot: slot.parse().ok()?,
            children: Vec::new(),
        };
        Some((depth.parse().ok()?, entry))
    }

    pub fn name(&self) -> &'a str {
        let named = self.rest.strip_prefix("  ").unwrap_or_default();
        named.split(' ').next().unwrap_or_default()
    }

    /// Whether one of its own flags is this word.
    pub fn says(&self, word: &str) -> bool {
        let flags = &self.rest.trim_start()[self.name().len()..];
        let mut own = flags.split(' ').take_while(|word| !word.starts_with("0x"));
        own.any(|flag| flag == word)
    }

    /// How many words it has, if it is an array. The dump gives only the outermost dimension.
    pub fn words(&self) -> Option<usize> {
        let range = self.shape.split("u[").nth(1)?.split(']').next()?;
        let (first, last) = range.split_once(':')?;
        let span = first.parse::<i64>().ok()?.abs_diff(last.parse().ok()?);
        usize::try_from(span + 1).ok()
    }
}

/// `c16ar` is file 2, line 16 and column 17: letters are digits in base 26.
fn read_place(text: &str) -> Option<Place> {
    let is_digit = |c: char| c.is_ascii_digit();
    let (file, rest) = text.split_at(text.find(is_digit)?);
    let (line, column) = rest.split_at(rest.rfind(is_digit)? + 1);
    let append = |number, letter: u8| number * 26 + usize::from(letter.wrapping_sub(b'a'));
    let [file, column] = [file, column].map(|letters| letters.bytes().fold(0, append));
    let line = line.parse().ok()?;
    Some(Place { file, line, column })
}
