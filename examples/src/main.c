int queue_push(void);

int main(void) { return queue_push() - 1; }
