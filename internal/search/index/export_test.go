package index

// Stamps returns the stamp of each segment of the current index.
func (l *Live) Stamps() (stamps []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, s := range l.current.file.Segments {
		stamps = append(stamps, s.Stamp)
	}
	return stamps
}

// StopRoutineChecks leaves the list of changes as the only way to learn of one.
func (l *Live) StopRoutineChecks() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.nextCheck = l.nextCheck.AddDate(1, 0, 0)
}

// Contents returns the bodies of an index file's segments, or an error if it would not be used.
func Contents(name string) (bodies [][]byte, err error) {
	f, err := openFile(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	for i := range f.Segments {
		body, err := f.body(i)
		if err != nil {
			return nil, err
		}
		bodies = append(bodies, body)
	}
	return bodies, nil
}
