//! Arguments, files and exit status. The only module that prints.
