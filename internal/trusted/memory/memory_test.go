package memory

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

func TestTheLeastLimitIsFound(t *testing.T) {
	const (
		v1 = "36 32 0:33 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
		v2 = "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
	)
	for name, c := range map[string]struct {
		groups, mounts string
		files          map[string]string
		want           int64
	}{
		"no limit": {"0::/a\n", v2, map[string]string{"sys/fs/cgroup/a/memory.max": "max\n"}, 8 << 30},
		"a systemd scope": {"0::/user.slice/run-1.scope\n", v2, map[string]string{
			"sys/fs/cgroup/user.slice/run-1.scope/memory.max": "1000\n",
			"sys/fs/cgroup/user.slice/run-2.scope/memory.max": "5\n",
		}, 1000},
		"a Slurm job above its step": {"0::/slurm/job_7/step_0/task_0\n", v2, map[string]string{
			"sys/fs/cgroup/slurm/job_7/step_0/task_0/memory.max": "max\n",
			"sys/fs/cgroup/slurm/job_7/step_0/memory.max":        "3000\n",
			"sys/fs/cgroup/slurm/job_7/memory.max":               "2000\n",
		}, 2000},
		"version 1 beside version 2": {"5:cpu:/other\n4:memory:/slurm/job:7\n0::/\n", v1 + v2, map[string]string{
			"sys/fs/cgroup/memory/memory.limit_in_bytes":             "9223372036854771712\n",
			"sys/fs/cgroup/memory/slurm/job:7/memory.limit_in_bytes": "4000\n",
			"sys/fs/cgroup/memory/other/memory.limit_in_bytes":       "5\n",
		}, 4000},
		"a container that sees its own part, elsewhere": {
			"4:cpu,memory:/docker/ab/inner\n",
			`36 32 0:33 /docker/ab /my\040groups rw - cgroup cgroup rw,cpu,memory`,
			map[string]string{"my groups/inner/memory.limit_in_bytes": "5000\n"}, 5000,
		},
		"no /proc": {"", "", map[string]string{"sys/fs/cgroup/memory.max": "6000\n"}, 6000},
		"ulimit -d": {"0::/\n", v2, map[string]string{
			"proc/self/limits": "Max data size  7000  unlimited  bytes\nMax address space  unlimited  unlimited\n",
		}, 7000},
	} {
		system := fstest.MapFS{
			"proc/meminfo":        {Data: []byte("MemTotal:  8388608 kB\n")},
			"proc/self/cgroup":    {Data: []byte(c.groups)},
			"proc/self/mountinfo": {Data: []byte(c.mounts)},
		}
		for file, text := range c.files {
			system[file] = &fstest.MapFile{Data: []byte(text)}
		}
		assert.Equal(t, c.want, available(system), name)
	}
	assert.Equal(t, int64(assumed), available(fstest.MapFS{}))
}
