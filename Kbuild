# SPDX-License-Identifier: GPL-2.0
obj-m := n_atline.o
n_atline-y := $(patsubst $(src)/%.c,%.o,$(filter-out %.mod.c,$(sort $(wildcard $(src)/kernel/*.c))))
ccflags-y := -I$(src)/uapi -I$(src)/kernel
