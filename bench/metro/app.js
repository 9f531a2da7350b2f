// A small React Native app, written twice: with imports through barrels, and with direct imports.
const PAPER = 'react-native-paper/src';

/** From each barrel to the direct import of each name that the app takes from it. */
const DIRECT = {
  'react-native-paper': {
    PaperProvider: `import PaperProvider from '${PAPER}/core/PaperProvider';`,
    Button: `import Button from '${PAPER}/components/Button/Button';`,
    Card: `import Card from '${PAPER}/components/Card/Card';`,
    Chip: `import Chip from '${PAPER}/components/Chip/Chip';`,
    Text: `import Text from '${PAPER}/components/Typography/Text';`,
  },
  'date-fns': Object.fromEntries(
    ['addDays', 'format'].map((name) => [name, `import { ${name} } from 'date-fns/${name}';`]),
  ),
  'lodash-es': Object.fromEntries(
    ['capitalize', 'groupBy', 'sortBy'].map((name) => [name, `import ${name} from 'lodash-es/${name}';`]),
  ),
  './components': {
    TaskCard: "import { TaskCard } from './components/TaskCard';",
    Widget0: "import Widget0 from './components/Widget0';",
  },
  './model': { tasksByList: "import { tasksByList } from './model/tasks';" },
  '../model': { dueLabel: "import { dueLabel } from '../model/dates';" },
};

const WIDGETS = Array.from({ length: 40 }, (_, i) => `Widget${i}`);

/** The app's files. */
function appFiles(isDirect) {
  const use = (barrel, ...names) =>
    isDirect
      ? names.map((name) => DIRECT[barrel][name]).join('\n')
      : `import { ${names.join(', ')} } from '${barrel}';`;
  const widget = (name) => `
    ${use('react-native-paper', 'Chip')}
    export default function ${name}({ label }: { label: string }) {
      return <Chip testID="${name}">{label}</Chip>;
    }`;
  return {
    'package.json': '{ "name": "tasks", "private": true }',
    'index.js': `
      import { AppRegistry } from 'react-native';
      import App from './src/App';
      AppRegistry.registerComponent('tasks', () => App);`,
    'src/App.tsx': `
      import { useState } from 'react';
      import { View } from 'react-native';
      ${use('react-native-paper', 'PaperProvider', 'Button')}
      ${use('./components', 'TaskCard', 'Widget0')}
      ${use('./model', 'tasksByList')}
      export default function App() {
        const [delay, setDelay] = useState(0);
        return (
          <PaperProvider>
            {Object.entries(tasksByList()).map(([list, tasks]) => (
              <View key={list}>
                <Widget0 label={list} />
                {tasks.map((task) => <TaskCard key={task.title} task={task} delay={delay} />)}
              </View>
            ))}
            <Button testID="postpone" onPress={() => setDelay(delay + 1)}>Postpone</Button>
          </PaperProvider>
        );
      }`,
    'src/components/index.ts': [
      "export * from './TaskCard';",
      ...WIDGETS.map((name) => `export { default as ${name} } from './${name}';`),
    ].join('\n'),
    ...Object.fromEntries(WIDGETS.map((name) => [`src/components/${name}.tsx`, widget(name)])),
    'src/components/TaskCard.tsx': `
      ${use('lodash-es', 'capitalize')}
      ${use('react-native-paper', 'Card', 'Text')}
      ${use('../model', 'dueLabel')}
      import type { Task } from '../model';
      export function TaskCard({ task, delay }: { task: Task; delay: number }) {
        return (
          <Card>
            <Text>{capitalize(task.title) + ', ' + dueLabel(task.day + delay)}</Text>
          </Card>
        );
      }`,
    'src/model/index.ts': "export * from './dates';\nexport * from './tasks';",
    'src/model/dates.ts': `
      ${use('date-fns', 'addDays', 'format')}
      export const dueLabel = (days: number) => format(addDays(new Date(2030, 0, 1), days), 'd MMM');`,
    'src/model/tasks.ts': `
      ${use('lodash-es', 'groupBy', 'sortBy')}
      export type Task = { title: string; list: string; day: number };
      const TASKS: Task[] = [
        { title: 'water plants', list: 'home', day: 2 },
        { title: 'send report', list: 'work', day: 1 },
        { title: 'buy bread', list: 'home', day: 0 },
      ];
      export const tasksByList = () => groupBy(sortBy(TASKS, 'day'), 'list');`,
    'babel.config.js': "module.exports = { presets: ['module:@react-native/babel-preset'] };",
  };
}

module.exports = { appFiles };
