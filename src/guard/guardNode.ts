/** What a guard needs of an rclnodejs `Node`. Yours fits as it is; this package never loads another. */
export interface GuardNode {
  getFullyQualifiedName(): string;
  resolveTopicName(name: string): string;
  getPublishersInfoByTopic(topic: string, noDemangle: boolean): object[];
  createSubscription(type: unknown, topic: string, options: unknown, callback: unknown): unknown;
  createPublisher(
    type: unknown,
    topic: string,
    options: unknown,
  ): { publish(message: unknown): void };
  destroySubscription(subscription: unknown): void;
  destroyPublisher(publisher: unknown): void;
}
