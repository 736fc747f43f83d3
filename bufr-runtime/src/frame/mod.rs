//! Finding messages in files, and their sections other than the data.
