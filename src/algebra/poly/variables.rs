//! The names of a ring's variables.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hashbrown::HashMap;

use super::name::is_name;
use crate::base::error::{Error, Result};

/// A list of distinct names. Comparing the same two lists again and again takes constant time.
pub(super) struct Names {
    pub list: Vec<String>,
    pub index: HashMap<String, usize>,
    /// Tells most unequal lists apart.
    digest: u64,
    /// Only equal lists have the same class. Two that are found equal both take the lesser of theirs.
    class: AtomicU64,
}

impl Names {
    /// For names that are known to be distinct.
    pub fn new(list: Vec<String>) -> Self {
        let index = list.iter().cloned().zip(0..).collect();
        Names::indexed(list, index)
    }

    /// Fails if a name is malformed or repeated, or names a coefficient.
    pub fn checked(list: Vec<String>, is_coefficient: &dyn Fn(&str) -> bool) -> Result<Self> {
        let mut index = HashMap::with_capacity(list.len());
        for (position, name) in list.iter().enumerate() {
            if !is_name(name) {
                return Err(Error::input(format!("{name:?} cannot name a variable; use a form like x, x_1 or x[1]")));
            }
            if is_coefficient(name) {
                return Err(Error::input(format!("`{name}` cannot name a variable, because it names a coefficient")));
            }
            if index.insert(name.clone(), position).is_some() {
                return Err(Error::input(format!("the variable `{name}` is declared twice")));
            }
        }
        Ok(Names::indexed(list, index))
    }

    fn indexed(list: Vec<String>, index: HashMap<String, usize>) -> Self {
        static NEXT_CLASS: AtomicU64 = AtomicU64::new(0);
        let digest = BuildHasherDefault::<DefaultHasher>::default().hash_one(&list);
        Names { list, index, digest, class: AtomicU64::new(NEXT_CLASS.fetch_add(1, Relaxed)) }
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        let own_class = self.class.load(Relaxed);
        let other_class = other.class.load(Relaxed);
        if own_class == other_class {
            return true;
        }
        if self.digest != other.digest || self.list != other.list {
            return false;
        }
        self.class.fetch_min(other_class, Relaxed);
        other.class.fetch_min(own_class, Relaxed);
        true
    }
}
