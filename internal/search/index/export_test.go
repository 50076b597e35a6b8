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
