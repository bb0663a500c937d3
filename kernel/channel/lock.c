/* Mutexes and semaphores. */
#include "kernel/core/wait.h"

struct ew_mutex {
    ew_event freed; /* its meaning names the holder */
};

struct ew_semaphore {
    uint64_t value;
    ew_event posted;
};

ew_mutex *ew_mutex_new(ew_sim *sim)
{
    ew_mutex *mutex = ew_alloc(sim, sizeof *mutex);

    if (mutex) {
        ew__event_init(&mutex->freed, sim);
        mutex->freed.meaning.phrase = "a mutex held by";
    }
    return mutex;
}

bool ew_mutex_try_lock(ew_mutex *mutex, ew_process *self)
{
    ew_process **holder = &mutex->freed.meaning.process;

    if (!*holder && self) {
        *holder = self;
        self->mentions++;
    }
    return *holder == self;
}

void ew_mutex_lock(ew_mutex *mutex, ew_process *self)
{
    while (!ew_mutex_try_lock(mutex, self) && ew__block_on(self, &mutex->freed))
        continue;
}

bool ew_mutex_unlock(ew_mutex *mutex, ew_process *self)
{
    if (!self || mutex->freed.meaning.process != self)
        return false;
    mutex->freed.meaning.process = NULL;
    self->mentions--;
    ew_notify(&mutex->freed);
    return true;
}

ew_semaphore *ew_semaphore_new(ew_sim *sim, uint64_t value)
{
    ew_semaphore *semaphore = ew_alloc(sim, sizeof *semaphore);

    if (semaphore) {
        semaphore->value = value;
        ew__event_init(&semaphore->posted, sim);
        semaphore->posted.meaning.phrase = "a semaphore";
    }
    return semaphore;
}

bool ew_semaphore_try_wait(ew_semaphore *semaphore)
{
    if (!semaphore->value)
        return false;
    semaphore->value--;
    return true;
}

void ew_semaphore_wait(ew_semaphore *semaphore, ew_process *self)
{
    while (!ew_semaphore_try_wait(semaphore) && ew__block_on(self, &semaphore->posted))
        continue;
}

void ew_semaphore_post(ew_semaphore *semaphore)
{
    semaphore->value++;
    ew_notify(&semaphore->posted);
}

uint64_t ew_semaphore_value(const ew_semaphore *semaphore)
{
    return semaphore->value;
}
