package job

import (
	"context"
	"io"
	"os"
	"regexp"
	"runtime"
	"sync"

	"povpipe/internal/base/digest"
)

// build identifies the running program. Go's build ID, a hash of all that was compiled, sits near the start
// of an executable and spares us hashing the whole of it.
var build = sync.OnceValues(func() (string, error) {
	path, err := os.Executable()
	if runtime.GOOS == "linux" && err == nil {
		// This is the running program even after an upgrade has replaced its file.
		path = "/proc/self/exe"
	}
	if err != nil {
		return "", err
	}
	program, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer program.Close()
	head, _ := io.ReadAll(io.LimitReader(program, 16<<10))
	id := regexp.MustCompile(`Go(?:\x00\x00| build ID: ")([\w/-]+)`).FindSubmatch(head)
	if id != nil && len(id[1]) > 80 {
		return Version + " " + string(id[1]), nil
	}
	sum, err := new(digest.Set).Sum(context.Background(), path)
	return Version + " " + sum, err
})
