package batch

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// A Guard knows the files that must never be overwritten, by whatever name or link they are reached.
type Guard struct{ paths map[fileKey][]string }

// A fileKey narrows the search for a file to those that may be the same one.
type fileKey struct{ size, modified int64 }

// Protect adds files to the guard. Empty and missing paths are passed over.
func (g *Guard) Protect(paths ...string) {
	if g.paths == nil {
		g.paths = map[fileKey][]string{}
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			key := fileKey{info.Size(), info.ModTime().UnixNano()}
			g.paths[key] = append(g.paths[key], path)
		}
	}
}

// Covers reports whether path leads to a protected file.
func (g *Guard) Covers(path string) bool {
	if len(g.paths) == 0 {
		return false
	}
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	for _, candidate := range g.paths[fileKey{info.Size(), info.ModTime().UnixNano()}] {
		if other, err := os.Stat(candidate); err == nil && os.SameFile(info, other) {
			return true
		}
	}
	return false
}

// A Stage collects the outputs of one job in temporary files. They appear, whole, only at Commit.
type Stage struct {
	Guard *Guard
	Force bool

	// resumable says that a file was left by an interrupted run of this very job.
	resumable func(path string) bool
	files     []staged
	taken     map[string]bool
}

type staged struct {
	temp *os.File
	path string
}

// Check returns an error if the paths may not be written. Empty ones are passed over.
func (s *Stage) Check(paths ...string) error {
	for _, path := range paths {
		info, err := os.Lstat(path)
		switch {
		case err != nil:
		case s.Guard != nil && s.Guard.Covers(path):
			return fmt.Errorf("%s is an input, and inputs are never overwritten: choose another -o", path)
		case !info.Mode().IsRegular() && info.Mode()&fs.ModeSymlink == 0:
			return fmt.Errorf("%s is a folder or a device, and cannot be replaced by a file", path)
		case !s.Force && (s.resumable == nil || !s.resumable(path)):
			return fmt.Errorf("%s exists, and was not made from this input with these settings: pass --force to replace it", path)
		}
	}
	return nil
}

// Create returns the file that will become path.
func (s *Stage) Create(path string) (io.WriteSeeker, error) {
	if err := s.Check(path); err != nil {
		return nil, err
	}
	if s.taken[pathKey(path)] {
		return nil, fmt.Errorf("%s is named as two different outputs", path)
	}
	temp, err := CreateTemp(filepath.Dir(path))
	if err != nil {
		return nil, writeError(path, err)
	}
	if s.taken == nil {
		s.taken = map[string]bool{}
	}
	s.files, s.taken[pathKey(path)] = append(s.files, staged{temp, path}), true
	return s.files[len(s.files)-1], nil
}

// Write creates a file and fills it.
func (s *Stage) Write(path string, fill func(file io.WriteSeeker) error) error {
	file, err := s.Create(path)
	if err != nil {
		return err
	}
	return writeError(path, fill(file))
}

func (f staged) Write(p []byte) (int, error) {
	n, err := f.temp.Write(p)
	return n, writeError(f.path, err)
}

func (f staged) Seek(offset int64, whence int) (int64, error) { return f.temp.Seek(offset, whence) }

// writeError names the output, and not its temporary file.
func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	} else if inner, ok := errors.AsType[*os.LinkError](err); ok {
		err = inner.Err
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}

// Commit flushes the files to disk, and renames them in the order in which they were created.
func (s *Stage) Commit() error {
	for _, f := range s.files {
		if err := f.temp.Sync(); err != nil {
			return writeError(f.path, err)
		}
	}
	live.Lock()
	defer live.Unlock()
	for _, f := range s.files {
		if err := moveIntoPlace(f.temp, f.path); err != nil {
			return writeError(f.path, err)
		}
		delete(live.files, f.temp)
	}
	s.files = nil
	return nil
}

// Discard deletes whatever was not committed.
func (s *Stage) Discard() {
	for _, f := range s.files {
		RemoveTemp(f.temp)
	}
	s.files = nil
}
