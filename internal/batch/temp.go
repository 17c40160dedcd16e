package batch

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

const tempPrefix, tempSuffix = ".prslev-", ".tmp"

// live lists this process's temporary files. Renames hold its lock too, so Abandon never cuts a commit in half.
var live = struct {
	sync.Mutex
	files map[*os.File]bool
}{files: map[*os.File]bool{}}

// CreateTemp returns a hidden file in dir, locked so that other runs know it is in use. RemoveTemp disposes of it.
func CreateTemp(dir string) (*os.File, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	live.Lock()
	defer live.Unlock()
	for {
		file, err := os.OpenFile(filepath.Join(dir, tempPrefix+rand.Text()+tempSuffix), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return nil, err
		}
		lock(file)
		// Another run may have swept it away just before the lock was taken.
		if _, err := os.Stat(file.Name()); !errors.Is(err, os.ErrNotExist) {
			live.files[file] = true
			return file, nil
		}
		file.Close()
	}
}

// RemoveTemp closes and deletes a temporary file, unless it has been renamed into place.
func RemoveTemp(file *os.File) {
	live.Lock()
	defer live.Unlock()
	removeLocked(file)
}

func removeLocked(file *os.File) {
	if live.files[file] {
		delete(live.files, file)
		file.Close()
		os.Remove(file.Name())
	}
}

// Abandon deletes all temporary files and lets no more be made. The process must exit next.
func Abandon() {
	live.Lock()
	for file := range live.files {
		removeLocked(file)
	}
}

// sweep deletes the temporary files in dir that no running process holds.
func sweep(dir string) {
	folder, err := os.Open(dir)
	if err != nil {
		return
	}
	defer folder.Close()
	for {
		names, err := folder.Readdirnames(256)
		for _, name := range names {
			if strings.HasPrefix(name, tempPrefix) && strings.HasSuffix(name, tempSuffix) {
				removeIfStale(filepath.Join(dir, name))
			}
		}
		if err != nil {
			return
		}
	}
}
