//! For lists that are kept by the thousand.

/// Giving back fewer bytes only leaves the allocator with scraps to sort.
const WORTH_FREEING: usize = 256;

pub(crate) fn free_spare_room<T>(list: &mut Vec<T>) {
    if (list.capacity() - list.len()) * size_of::<T>() >= WORTH_FREEING {
        list.shrink_to_fit();
    }
}
