/* The tree of processes, and acting on a whole branch of it. */
#include "kernel/core/control/family.h"
#include "kernel/core/thread.h"

ew__ties *ew__ties_of(ew_process *process)
{
    if (!process)
        return NULL;
    if (!process->ties && (process->ties = ew_alloc(process->sim, sizeof(ew__ties)))) {
        process->ties->process = process;
        ew__list_init(&process->ties->children);
    }
    return process->ties;
}

ew_process *ew_process_parent(const ew_process *process)
{
    return process && process->ties ? process->ties->parent : NULL;
}

static ew_process *child_after(const ew_process *parent, const ew__link *link)
{
    return link->next == &parent->ties->children
               ? NULL
               : EW__CONTAINER(link->next, ew__ties, sibling)->process;
}

ew_process *ew_process_first_child(const ew_process *process)
{
    return process && process->ties ? child_after(process, &process->ties->children) : NULL;
}

ew_process *ew_process_next_sibling(const ew_process *process)
{
    const ew_process *parent = ew_process_parent(process);

    return parent ? child_after(parent, &process->ties->sibling) : NULL;
}

static void move(ew__ties *child, ew_process *parent)
{
    if (child->parent)
        ew__list_remove(&child->sibling);
    child->parent = parent;
    if (parent)
        ew__list_append(&parent->ties->children, &child->sibling);
}

void ew__set_parent(ew_process *process, ew_process *parent)
{
    if (!process || (parent ? !ew__ties_of(parent) || !ew__ties_of(process) : !process->ties))
        return;
    for (ew_process *child; (child = ew_process_first_child(process));)
        move(child->ties, process->ties->parent);
    move(process->ties, parent);
}

ew_process *ew__disown(ew_process *process)
{
    ew__set_parent(process, NULL);
    return process;
}

static ew_process *first_leaf(ew_process *process)
{
    while (ew_process_first_child(process))
        process = ew_process_first_child(process);
    return process;
}

/* Walks a branch, children before their parent, from first_leaf(). */
static ew_process *next_in_branch(const ew_process *root, const ew_process *process)
{
    if (process == root)
        return NULL;

    ew_process *sibling = ew_process_next_sibling(process);

    return sibling ? first_leaf(sibling) : ew_process_parent(process);
}

/* Either a control call or, without one, an exception. */
typedef struct action {
    void (*control)(ew_process *process);
    int exception;
} action;

static void apply(action what, ew_process *process)
{
    if (ew_has_ended(process))
        return;
    if (what.control)
        what.control(process);
    else if (process->thread && process->thread->beginning)
        ew_throw(process, what.exception);
}

/* The members are listed first and kept from reuse, as acting on one may end or make others. The
 * caller comes last, as it may not return. */
static void apply_to_branch(action what, ew_process *root)
{
    ew_sim *sim = root->sim;
    ew_process *caller = NULL;
    EW__ARRAY(ew_process *) members = {0};

    for (ew_process *member = first_leaf(root); member; member = next_in_branch(root, member)) {
        if (member == sim->head.running) {
            caller = member;
        } else if (!ew_has_ended(member) && EW__GROW(sim, members)) {
            members.items[members.count++] = member;
            member->mentions++;
        }
    }
    for (size_t i = 0; i < members.count; i++) {
        apply(what, members.items[i]);
        ew__unmention(members.items[i]);
    }
    ew_free(sim, (void *)members.items);
    if (caller)
        apply(what, caller);
}

void ew_with_descendants(ew_process *process, void (*control)(ew_process *process))
{
    if (process && control)
        apply_to_branch((action){.control = control}, process);
    else
        ew__missing(ew_process_sim(process), __func__);
}

void ew_throw_with_descendants(ew_process *process, int exception)
{
    if (process)
        apply_to_branch((action){.exception = exception}, process);
}
