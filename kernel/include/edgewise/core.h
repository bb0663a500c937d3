/* Everything in libedgewise-core: the kernel and its checks. It needs only libc. */
#ifndef EDGEWISE_CORE_H
#define EDGEWISE_CORE_H

#include <edgewise/base.h>
#include <edgewise/channel.h>
#include <edgewise/check.h>
#include <edgewise/clock.h>
#include <edgewise/derive.h>
#include <edgewise/event.h>
#include <edgewise/gap.h>
#include <edgewise/gate.h>
#include <edgewise/host.h>
#include <edgewise/interval.h>
#include <edgewise/log.h>
#include <edgewise/margin.h>
#include <edgewise/measure.h>
#include <edgewise/module.h>
#include <edgewise/number.h>
#include <edgewise/process.h>
#include <edgewise/profile.h>
#include <edgewise/remote.h>
#include <edgewise/rhythm.h>
#include <edgewise/signal.h>
#include <edgewise/sim.h>
#include <edgewise/time.h>
#include <edgewise/transaction.h>
#include <edgewise/verify.h>

#endif
