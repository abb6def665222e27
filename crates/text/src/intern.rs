//! Labels that last as long as the program, wherever they came from.

use std::sync::{Mutex, PoisonError};

/// `Finding` promises `&'static str`. Each distinct text is kept once, however often it is asked for.
pub fn intern(text: &str) -> &'static str {
    static KEPT: Mutex<Vec<&'static str>> = Mutex::new(Vec::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = kept.iter().find(|known| **known == text) {
        return known;
    }
    let new = String::from(text).leak();
    kept.push(new);
    new
}

#[cfg(test)]
mod tests {
    use super::intern;

    #[test]
    fn equal_texts_share_one_copy() {
        let [first, second, other] = [1, 1, 2].map(|number| intern(&format!("label {number}")));
        assert!(std::ptr::eq(first, second));
        assert_eq!((first, other), ("label 1", "label 2"));
    }
}
