import math

import pytest

from chunkparse.support import machine

MEMORY = {"proc/meminfo": "MemTotal:  9000 kB\nMemAvailable:   8000 kB\n"}
VERSION_2 = {
    "proc/self/cgroup": "0::/pod/box\n",
    "sys/fs/cgroup/pod/cpu.max": "250000 100000\n",
    "sys/fs/cgroup/pod/box/cpu.max": "max 100000\n",
    "sys/fs/cgroup/pod/memory.max": "max\n",
    "sys/fs/cgroup/pod/memory.current": "70\n",
    "sys/fs/cgroup/pod/box/memory.max": "5000\n",
    "sys/fs/cgroup/pod/box/memory.current": "4000\n",
    "sys/fs/cgroup/pod/box/memory.stat": "anon 9\ninactive_file 500\n",
}
VERSION_1 = {  # inside a container, its own group is the top folder
    "proc/self/cgroup": "4:cpu,cpuacct:/docker/a\n3:memory:/docker/a\n",
    "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "50000\n",
    "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": "3000\n",
    "sys/fs/cgroup/memory/memory.usage_in_bytes": "1000\n",
}
NO_QUOTA = {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "-1\n"}


@pytest.mark.parametrize(
    ("files", "cores", "memory"),
    [
        ({}, 16, math.inf),
        (MEMORY, 16, 8000 * 1024),
        (MEMORY | VERSION_2, 3, 1500),
        (MEMORY | VERSION_1, 1, 2000),
        (VERSION_1 | NO_QUOTA, 16, 2000),
    ],
)
def test_a_containers_limits_count(files, cores, memory, tmp_path, monkeypatch):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(machine, "_IS_LINUX", True)
    monkeypatch.setattr(machine, "_SYSTEM", tmp_path)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(16), raising=False)
    assert (machine.usable_cores.__wrapped__(), machine.free_memory()) == (cores, memory)
