static int length;

int queue_push(void) {
    /* TODO: refuse when full */
    return ++length;
}

int queue_pop(void) { return --length; }
