/* The AArch64 stack switch. It ends with a return, as a jump would fault in code whose branch
 * targets are checked. `hint 34` is such a target, and does nothing on older processors. */
#include "kernel/core/context/context.h"

#ifdef EDGEWISE_CORE_CONTEXT_AARCH64_H

#define BEGIN(name)                                                                                \
    ".pushsection .text\n"                                                                         \
    ".balign 16\n"                                                                                 \
    ".globl " name "\n"                                                                            \
    ".hidden " name "\n"                                                                           \
    ".type " name ", %function\n" name ":\n"
#define END(name) ".size " name ", . - " name "\n.popsection\n"

/* clang-format off */
__asm__(BEGIN("ew__registers_switch")
        "hint 34\n"
        "mov x9, sp\n"
        "stp x30, x9, [x1, 0]\n"
        "stp x19, x20, [x1, 16]\n"
        "stp x21, x22, [x1, 32]\n"
        "stp x23, x24, [x1, 48]\n"
        "stp x25, x26, [x1, 64]\n"
        "stp x27, x28, [x1, 80]\n"
        "str x29, [x1, 96]\n"
        "stp d8, d9, [x1, 104]\n"
        "stp d10, d11, [x1, 120]\n"
        "stp d12, d13, [x1, 136]\n"
        "stp d14, d15, [x1, 152]\n"
        "ldp x30, x9, [x2, 0]\n"
        "ldp x19, x20, [x2, 16]\n"
        "ldp x21, x22, [x2, 32]\n"
        "ldp x23, x24, [x2, 48]\n"
        "ldp x25, x26, [x2, 64]\n"
        "ldp x27, x28, [x2, 80]\n"
        "ldr x29, [x2, 96]\n"
        "ldp d8, d9, [x2, 104]\n"
        "ldp d10, d11, [x2, 120]\n"
        "ldp d12, d13, [x2, 136]\n"
        "ldp d14, d15, [x2, 152]\n"
        "mov sp, x9\n"
        "mov w0, w3\n"
        "ret\n"
        END("ew__registers_switch"));

/* A null return address ends backtraces. */
__asm__(BEGIN("ew__registers_enter")
        "mov x0, x19\n"
        "mov x30, xzr\n"
        "b ew__thread_main\n"
        END("ew__registers_enter"));
/* clang-format on */

#endif
