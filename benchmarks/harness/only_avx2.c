/* Hides the vector instructions that are newer than AVX2 from a process, on x86 Linux.

   ONNX Runtime has no setting for that, and asks the processor with `cpuid`. So this library, when
   it is preloaded, makes that instruction fault, and answers in its place. */

#define _GNU_SOURCE
#include <asm/prctl.h>
#include <cpuid.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { FEATURES_LEAF = 7 };
/* The bits of AVX-512, AMX and AVX-VNNI in that leaf. Its second part has only newer features. */
static const unsigned NEWER_EBX = 0xdc230000, NEWER_ECX = 0x00005842, NEWER_EDX = 0x03c0010c;
static const char CPUID[] = {0x0f, 0xa2};

static long allow_cpuid(int is_allowed) {
    return syscall(SYS_arch_prctl, ARCH_SET_CPUID, is_allowed);
}

static void answer(int number, siginfo_t *fault, void *context) {
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    if (fault->si_code != SI_KERNEL || memcmp((void *)registers[REG_RIP], CPUID, sizeof CPUID)) {
        signal(number, SIG_DFL); /* It is a real fault, which now happens again. */
        return;
    }
    unsigned leaf = registers[REG_RAX], part = registers[REG_RCX], a, b, c, d;
    allow_cpuid(1);
    __cpuid_count(leaf, part, a, b, c, d);
    allow_cpuid(0);
    if (leaf == FEATURES_LEAF && part == 0) b &= ~NEWER_EBX, c &= ~NEWER_ECX, d &= ~NEWER_EDX;
    if (leaf == FEATURES_LEAF && part == 1) a = b = c = d = 0;
    registers[REG_RAX] = a, registers[REG_RBX] = b, registers[REG_RCX] = c, registers[REG_RDX] = d;
    registers[REG_RIP] += sizeof CPUID;
}

__attribute__((constructor)) static void hide(void) {
    sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = answer, .sa_flags = SA_SIGINFO}, NULL);
    if (allow_cpuid(0)) {
        perror("This kernel or processor cannot hide AVX-512");
        exit(1);
    }
}
