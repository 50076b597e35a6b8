package store

// TempDir returns a folder that is removed when the store is closed.
func (s *Store) TempDir() string { return s.folder.temp }
