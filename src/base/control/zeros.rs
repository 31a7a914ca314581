//! Lengthens a large list on all threads. The first write to a fresh page costs far more than the write itself.

use std::mem::MaybeUninit;

use super::Control;
use crate::base::error::Result;

/// What a thread fills at a time: one huge page.
const CHUNK_BYTES: usize = 2 << 20;
/// A simple operation fills about so many bytes.
const BYTES_PER_UNIT: usize = 32;

impl Control {
    /// Appends `count` zeros to `list`.
    pub fn append_zeros<T: Copy + Default + Send>(&self, list: &mut Vec<T>, count: usize) -> Result<()> {
        let bytes = count.saturating_mul(size_of::<T>());
        if bytes <= CHUNK_BYTES {
            list.resize(list.len() + count, T::default());
            return Ok(());
        }
        list.reserve(count);
        let chunks = list.spare_capacity_mut()[..count].chunks_mut(CHUNK_BYTES / size_of::<T>());
        self.map(bytes / BYTES_PER_UNIT, chunks, |chunk| {
            chunk.fill(MaybeUninit::new(T::default()));
            Ok(())
        })?;
        // SAFETY: the map has succeeded, so all `count` places are written.
        #[allow(unsafe_code)]
        unsafe {
            list.set_len(list.len() + count)
        };
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overwrites_what_the_spare_room_held() {
        for count in [0, 5, CHUNK_BYTES + 3] {
            let mut list = vec![7u32; 2 + count];
            list.truncate(2);
            Control::new(&crate::Config::new()).append_zeros(&mut list, count).unwrap();
            assert_eq!(list, [vec![7, 7], vec![0; count]].concat());
        }
    }
}
