//! Reading the XML that vendors' tools write.

use anyhow::Result;
use roxmltree::{Document, Node, ParsingOptions};

pub fn parse(text: &str) -> Result<Document<'_>> {
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    // Gowin's declaration gives a version that XML does not have.
    let text = text.trim_start();
    let body = match text.split_once("?>") {
        Some((_, rest)) if text.starts_with("<?xml") => rest,
        _ => text,
    };
    Ok(Document::parse_with_options(body, options)?)
}

/// The elements of this name within `node`, at any depth and in any namespace.
pub fn elements<'a, 'input>(
    node: Node<'a, 'input>,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    node.descendants()
        .filter(move |inner| inner.tag_name().name() == name)
}

/// Those of them in which an attribute has this value.
pub fn elements_with<'a, 'input>(
    node: Node<'a, 'input>,
    name: &'a str,
    (key, value): (&'a str, &'a str),
) -> impl Iterator<Item = Node<'a, 'input>> {
    elements(node, name).filter(move |inner| attribute(*inner, key) == value)
}

/// In any namespace, and empty if there is none.
pub fn attribute<'a>(node: Node<'a, '_>, name: &str) -> &'a str {
    let found = node.attributes().find(|attribute| attribute.name() == name);
    found.map_or("", |attribute| attribute.value())
}
